// The controller as source code.

import type { CodeLanguage } from "retick";
import { runErrand } from "../engine/errand";
import { checked } from "../engine/session";
import { question } from "../state/question";
import { download } from "../ui/download";
import { clearNotices, notify } from "../ui/Notices";
import { zipped } from "./exports";

/** It has a strategy for each event that changes a mode, and for the one that is wanted now. */
export function saveController(language: CodeLanguage) {
  const { event, forcing } = question.peek();
  const switches = checked.peek()?.outline.reconfiguration_events ?? [];
  const goals = event === null || event === "tick" ? switches : [...switches, event];
  clearNotices();
  return runErrand(async (engine) => {
    const { name, files } = await engine.ask("generate", { language, name: "controller", goals, forcing });
    const [first] = files;
    if (!first) notify("The supervisor is empty, so there is no controller to write.");
    else if (files.length === 1) download(first.name, [first.text]);
    else download(`${name}.zip`, [await zipped(new Map(files.map((file) => [file.name, [file.text]])))]);
  });
}
