// The model, and what is made of it, as files.

import { runErrand } from "../engine/errand";
import { text } from "../engine/session";
import { download } from "../ui/download";

export const saveModel = () => download("model.tdes", [text.peek()]);

export const saveLocalized = () =>
  runErrand(async (engine) => download("local.tdes", [await engine.ask("localizedText")]));
