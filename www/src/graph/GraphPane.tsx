import { query } from "../engine/query";
import { engine } from "../engine/session";
import { run, token } from "../reconfigure/playback";
import { solution } from "../reconfigure/question";
import { Canvas } from "./Canvas";
import { type Bundle, draw } from "./drawing";

const drawing = query(({ outline }) => {
  const states = [solution.answer.value?.source ?? 0, ...(run.value?.steps.map(({ to }) => to) ?? [])];
  return engine.ask("slice", { states, most: 60 }).then((slice) => draw(slice, outline));
});

const isOnRun = ({ from, events }: Bundle) =>
  run.value?.steps.some((step) => step.from === from && events.includes(step.event)) ?? false;

export function GraphPane() {
  return (
    <section class="pane graph-pane" aria-label="Graph">
      {drawing.answer.value && (
        <Canvas
          drawing={drawing.answer.value}
          label="Supervisor"
          token={token.value}
          focus={token.value?.state}
          isEmphasised={isOnRun}
          edgeMarks={(bundle) => (isOnRun(bundle) ? "on-run" : "")}
        />
      )}
    </section>
  );
}
