import { maxStates, session } from "../engine/session";
import { EngineForm } from "../parts/EngineForm";
import { closeDialog, Dialog } from "../ui/Dialog";
import { counted, inFull } from "../ui/words";

export function EngineDialog() {
  const size = session.value?.size;
  return (
    <Dialog title="Engine and state limit">
      {size && (
        <p class="callout">
          The {size.engine} engine found exactly {counted(size.states, "state", inFull)} and{" "}
          {counted(size.transitions, "transition", inFull)}.
        </p>
      )}
      <p>
        The <b>explicit</b> engine lists and numbers every state, up to the state limit. The table, the tree,
        the projection, local automata and exported graphs need those numbers. The <b>symbolic</b> engine
        works on sets of states, so only memory limits it. <b>Auto</b> takes the explicit engine up to the
        state limit, or up to a million states in a model with variables or requirements.
      </p>
      <EngineForm limit={maxStates.value} action="Run" onRun={closeDialog} />
    </Dialog>
  );
}
