// A tab that stays open across a release asks for files that the site no longer has.

import { effect } from "@preact/signals";
import { missingFiles } from "../engine/loading";
import { reloadKeepingText } from "../state/documents";
import { explained, notify } from "../ui/Notices";

const MESSAGE =
  "A part of Retick did not load: there is a new release, or the connection is down. Reloading keeps your text.";

export function reportMissingFiles() {
  addEventListener("vite:preloadError", ({ payload }) => {
    explained.add(payload);
    missingFiles.value++;
  });
  effect(() => {
    if (missingFiles.value > 0) notify(MESSAGE, { title: "Reload", run: reloadKeepingText });
  });
}
