// The model, and what is made of it, as files.

import { runErrand } from "../engine/errand";
import { download } from "../ui/download";
import { wholeText } from "./editor";

export const saveModel = () => download("model.tdes", [wholeText.peek()]);

export const saveLocalized = () =>
  runErrand(async (engine) => download("local.tdes", [await engine.ask("localizedText")]));
