// Files that come in, and the key that saves the model.

import { saveModel } from "../state/saving";
import { notifyOfError } from "../ui/Notices";

const openFiles = async (files: (File | FileSystemEntry)[]) => (await import("./openFiles")).openFiles(files);

export function pickFiles(webkitdirectory = false) {
  const input = document.createElement("input");
  Object.assign(input, { type: "file", multiple: true, webkitdirectory });
  input.addEventListener("change", () => openFiles([...(input.files ?? [])]).catch(notifyOfError));
  input.click();
}

export function acceptFiles() {
  const carriesFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  // Both, or a drop is lost if the page has just redrawn what is under the pointer.
  for (const type of ["dragenter", "dragover"] as const)
    addEventListener(type, (event) => carriesFiles(event) && event.preventDefault());
  const onDrop = (event: DragEvent) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    // The items are gone once this handler returns.
    const dropped = [...(event.dataTransfer?.items ?? [])].map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? entry : item.getAsFile();
    });
    openFiles(dropped.filter((each) => each !== null)).catch(notifyOfError);
  };
  // Before the editor, which would paste the file into the model that is open.
  addEventListener("drop", onDrop, { capture: true });
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    saveModel();
  });
}
