import { useState } from "preact/hooks";
import { autosave, openId, openModel } from "../state/documents";
import { BLANK_PLANT, headingOf } from "../state/examples";
import { listModels, removeModel, type Stored } from "../state/storage";
import { pane } from "../state/view";
import { IconButton } from "../ui/Icon";
import { MenuItem } from "../ui/Menu";
import { notifyOfError } from "../ui/Notices";
import { counted, shortened } from "../ui/words";
import { pickFiles } from "./files";

function startDrawing() {
  openModel({ model: `# My model\n\n${BLANK_PLANT}`, view: { stage: { block: 0 } } });
  pane.value = "graph";
}

const titleOf = (model: string) =>
  shortened(headingOf(model).title || /^\s*plant\s+(\S+)/im.exec(model)?.[1] || "Untitled", 48);

function Recent() {
  const [models, setModels] = useState(() => {
    autosave();
    return listModels();
  });
  const remove = ({ id, model }: Stored) => {
    if (!confirm(`Remove "${titleOf(model)}" from this browser for good?`)) return;
    removeModel(id);
    setModels(listModels());
  };
  return (
    <ul aria-label="Recent models">
      {models.map((stored) => {
        const when = new Date(stored.saved).toLocaleString(undefined, {
          dateStyle: "medium",
          timeStyle: "short",
        });
        const isOpen = stored.id === openId();
        const note = `${isOpen ? "open now" : when} · ${counted(stored.model.trimEnd().split("\n").length, "line")}`;
        return (
          <li key={stored.id} class="recent">
            <MenuItem title={titleOf(stored.model)} note={note} onClick={() => isOpen || openModel(stored)} />
            {!isOpen && (
              <IconButton
                icon="close"
                class="plain"
                label="Remove from this browser"
                onClick={() => remove(stored)}
              />
            )}
          </li>
        );
      })}
    </ul>
  );
}

export const OpenItems = () => (
  <>
    <MenuItem title="New model" note="An empty diagram to draw on" onClick={startDrawing} />
    <MenuItem
      title="Open files…"
      note="Or drop them: .tdes, CIF, TCT, libFAUDES, DESUMA, Supremica, Waters, IDES, Nadzoru, CSV bounds, zip"
      onClick={() => pickFiles()}
    />
    <MenuItem title="Open a folder…" note="A CIF model with its imports" onClick={() => pickFiles(true)} />
    <MenuItem
      title="Paste time bounds…"
      note="Cells from a spreadsheet"
      onClick={() => import("./ImportDialog").then(({ showImport }) => showImport(), notifyOfError)}
    />
    <h3>Recent, in this browser</h3>
    <Recent />
  </>
);
