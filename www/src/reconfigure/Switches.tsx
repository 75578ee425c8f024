// The worst case of every way out of every mode.

import { batch, computed, effect } from "@preact/signals";
import type { Switch } from "retick";
import { requested } from "../engine/aside";
import { query } from "../engine/query";
import { checked } from "../engine/session";
import { Results } from "../parts/Results";
import { askSaved, question } from "../state/question";
import { timing } from "../state/run";
import { sideTab } from "../state/view";
import { ModePicture } from "./ModePicture";
import { chooseRun, playRun } from "./RunRow";

const forcing = computed(() => question.value.forcing);
const switches = query(() => (sideTab.value === "design" ? requested.ask("switches", forcing.value) : null));

let stopWaiting = () => {};

/** Asks from anywhere in the mode, and plays the worst run once it has come. */
function askAndPlay({ condition, event }: Switch) {
  stopWaiting();
  batch(() => {
    askSaved({ where: condition, event });
    chooseRun("guarantee");
  });
  const asked = question.peek();
  const stop = effect(() => {
    const isOvertaken = question.value !== asked;
    if (!isOvertaken && !timing.settled.value) return;
    // Later, so that the player has taken up the new run.
    queueMicrotask(() => {
      stop();
      if (!isOvertaken && timing.answer.peek()?.run.id === "guarantee") playRun("guarantee");
    });
  });
  stopWaiting = stop;
}

function Pictures({ rows }: { rows: Switch[] }) {
  if (rows.length === 0)
    return (
      <p class="quiet">
        This model has no mode to leave. Modes are the states of a <code>reconfiguration</code> block.
      </p>
    );
  const blocks = [...new Set(rows.map(({ block }) => block))];
  const { where, event } = question.value;
  return (
    <>
      <p class="quiet">Each arrow has the worst case from anywhere in its mode. Choose one to play it.</p>
      {blocks.map((block) => (
        <div key={block} class="stack tight">
          {blocks.length > 1 && <h3>{block}</h3>}
          <ModePicture
            block={block}
            rows={rows.filter((row) => row.block === block)}
            events={checked.value?.outline.events ?? []}
            chosen={rows.find((row) => row.condition === where && row.event === event)}
            onChoose={askAndPlay}
          />
        </div>
      ))}
    </>
  );
}

export const Switches = () => (
  <section class="stack tight" aria-label="Switches">
    <h2>How long can each switch take?</h2>
    <Results of={switches}>{(rows) => <Pictures rows={rows} />}</Results>
  </section>
);
