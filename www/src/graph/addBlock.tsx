import { effect } from "@preact/signals";
import type { Role } from "retick";
import { checked, errors, text } from "../engine/session";
import { applyEdit } from "../state/editor";
import { showStage } from "../state/view";
import { dialog, FormDialog } from "../ui/Dialog";

/** The outline may still be that of an earlier text, so the block's place is known only once this one is checked. */
export function showWhenChecked(name: string | undefined) {
  const edited = text.peek();
  effect(function (this: { dispose(): void }) {
    const model = checked.value;
    if (text.value === edited && model?.text !== edited) return;
    this.dispose();
    const block = model?.outline.blocks.findIndex((each) => each.name === name) ?? -1;
    if (block >= 0) showStage({ block });
  });
}

export function addBlock() {
  const onSubmit = async (fields: FormData) => {
    const name = String(fields.get("name")).trim();
    await applyEdit({ edit: "add_block", role: fields.get("role") as Role, name });
    showWhenChecked(name);
  };
  // The one error that a new component can mend is the lack of a plant.
  const needsPlant = errors.peek().length > 0;
  dialog.value = (
    <FormDialog title="Add a component" action="Add" onSubmit={onSubmit}>
      <label class="field">
        Name <input name="name" autocomplete="off" required data-first />
      </label>
      <label class="field">
        Role
        <select name="role">
          <option value="plant">plant: what can happen</option>
          <option value="spec" disabled={needsPlant}>
            spec: what may happen
          </option>
          <option value="reconfiguration" disabled={needsPlant}>
            reconfiguration: the modes
          </option>
        </select>
      </label>
    </FormDialog>
  );
}
