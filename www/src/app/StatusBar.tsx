import { sideWork } from "../engine/aside";
import { stateCount } from "../engine/counts";
import { type Errand, errands } from "../engine/errand";
import { busy, cancel, errors, halted, progress, recompute, session, text } from "../engine/session";
import { TickOffer } from "../parts/Trouble";
import { countFailure, transitionCount } from "../state/counts";
import { bePatient, isSlow } from "../state/patience";
import { tellsOfRefusal } from "../state/persistence";
import { saveModel } from "../state/saving";
import { Button } from "../ui/controls";
import { dialog } from "../ui/Dialog";
import { IconButton } from "../ui/Icon";
import { notifyOfError } from "../ui/Notices";
import { counted, grouped, inFull, sentence } from "../ui/words";

const showEngines = () =>
  import("./EngineDialog").then(({ EngineDialog }) => (dialog.value = <EngineDialog />), notifyOfError);

function sizeInWords() {
  const states = stateCount.value;
  const transitions = transitionCount.value;
  if (states === null) return countFailure.value ? "found, but not counted" : "found";
  return counted(states, "state") + (transitions === null ? "" : `, ${counted(transitions, "transition")}`);
}

function status() {
  const current = session.value;
  if (errors.value.length > 0)
    return `${counted(errors.value.length, "error")} in the model. The results are out of date.`;
  if (halted.value?.kind === "unavailable") return "The engine could not start.";
  if (halted.value)
    return halted.value.kind === "crash" ? "The engine stopped." : sentence(halted.value.message);
  if (!current) return "Synthesizing…";
  const time =
    current.milliseconds < 1000
      ? `${Math.ceil(current.milliseconds)} ms`
      : `${(current.milliseconds / 1000).toFixed(1)} s`;
  const size = `Supervisor: ${sizeInWords()}`;
  if (current.text !== text.value) return `${size} · out of date`;
  return `${size} · ${current.storage.empty ? "empty" : time}`;
}

function moodNow() {
  if (errors.value.length > 0 || halted.value) return "bad";
  return session.value ? "good" : "";
}

function Work({ progress, cancel }: Errand) {
  const { phase = "working", done = 0, total = null } = progress ?? {};
  // Only the explicit engine's exploring counts states. Other counts with no total are of work.
  const soFar = phase === "exploring" ? grouped(done) : counted(done, "step");
  return (
    <span class="work delayed">
      {/* Only the status line speaks: a count that changes ten times a second would drown it. */}
      <progress
        aria-label="Progress"
        key={total === null}
        {...(total === null ? {} : { value: done, max: total })}
      />
      <span>{total === null && done > 0 ? `${phase}: ${soFar} so far` : `${phase}…`}</span>
      <button type="button" class="small" onClick={cancel}>
        Cancel
      </button>
    </span>
  );
}

/** It stands here and not among the notices, which would move the panes under the user's hand. */
function StorageNote() {
  const close = () => (tellsOfRefusal.value = false);
  const save = () => {
    saveModel();
    close();
  };
  return (
    <span class="storage-note" role="note">
      <span class="spacer">This browser may delete your models if you stay away.</span>
      <Button onClick={save}>Save the file</Button>
      <IconButton icon="close" label="Close this note" class="plain small" onClick={close} />
    </span>
  );
}

export function StatusBar() {
  const [errand] = errands.value.values();
  const work = busy.value ? { progress: progress.value, cancel } : (errand ?? sideWork.value);
  const mood = moodNow();
  const states = stateCount.value;
  const storage = session.value?.storage;
  return (
    <footer class="status-bar">
      <span
        role="status"
        class={mood}
        title={states ? `Exactly ${counted(states, "state", inFull)}` : undefined}
      >
        {status()}
      </span>
      {work && <Work {...work} />}
      {halted.value && errors.value.length === 0 && (
        <button type="button" class="small" onClick={() => recompute()}>
          Run again
        </button>
      )}
      {!work && countFailure.value?.start && <Button onClick={countFailure.value.start}>Count</Button>}
      {isSlow.value && (
        <TickOffer class="callout floating">
          <Button onClick={bePatient}>Close</Button>
        </TickOffer>
      )}
      {tellsOfRefusal.value && <StorageNote />}
      <Button
        class="small plain quiet engine"
        title="The engine, the state limit and the exact size"
        onClick={showEngines}
      >
        {storage ? `${storage.engine} engine` : "engine"}
      </Button>
    </footer>
  );
}
