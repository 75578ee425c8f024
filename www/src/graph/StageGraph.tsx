// The graph of a computed stage: the run on it, the token, and the colours.

import type { Standing, State } from "retick";
import { Canvas } from "../diagram/Canvas";
import type { NodeLook } from "../diagram/Diagram";
import type { Bundle, Shape } from "../diagram/drawing";
import { Legend, Swatch } from "../diagram/Legend";
import { Stale } from "../parts/Results";
import { Trouble } from "../parts/Trouble";
import { playing, token } from "../state/playback";
import { answers } from "../state/question";
import { run } from "../state/run";
import { selectedId } from "../state/stages";
import { colouring, expand, inspect, pane, sameStage, scope, stage } from "../state/view";
import { counted, grouped } from "../ui/words";
import { scene, standings } from "./scene";

const TINTS = 5;
const HEATS = 4;

const modeOf = ({ locations }: State) =>
  locations.flatMap(({ role, state }) => (role === "reconfiguration" ? state : [])).join(" · ");

/** How nodes are filled under the chosen colouring, and the key to it. */
function palette(
  states: State[],
  isSupervisor: boolean,
): { fill: (state: State, standing?: Standing) => NodeLook; key: [string, string][] } {
  if (colouring.value === "mode") {
    const modes = [...new Set(states.map(modeOf))].filter(Boolean).sort();
    const tint = (mode: string) => (mode ? `tint-${modes.indexOf(mode) % TINTS}` : "");
    return {
      fill: (state) => ({ marks: tint(modeOf(state)) }),
      key: modes.slice(0, TINTS).map((mode) => [tint(mode), `mode ${mode}`]),
    };
  }
  if (!isSupervisor) return { fill: () => ({}), key: [] };
  if (colouring.value === "field") {
    return {
      fill: (_, standing) => ({ marks: standing?.in_field ? "in-field" : "" }),
      key: [["in-field", "attraction field"]],
    };
  }
  // Against the states in sight, which are usually far from the worst of all.
  const most = Math.max(0, ...states.map(({ id }) => standings.answer.value?.get(id)?.worst_ticks ?? 0));
  const heat = (ticks: number) => `heat-${Math.ceil((ticks / (most || 1)) * HEATS)}`;
  return {
    fill: (_, standing) => {
      if (!standing) return {};
      return standing.worst_ticks === null
        ? { marks: "losing", note: "loses" }
        : { marks: heat(standing.worst_ticks), note: `≤ ${standing.worst_ticks}` };
    },
    key: [
      [heat(0), "0 ticks"],
      ...(most > 0 ? [[heat(most), `≤ ${counted(most, "tick")}`] as [string, string]] : []),
      ["losing", "no guarantee"],
    ],
  };
}

export function StageGraph() {
  const [shown, failure] = [scene.answer.value, scene.failure.value];
  if (failure || !shown || shown.total === "0" || !sameStage(shown.stage, stage.value)) {
    return (
      <div class="canvas panel">
        {failure && <Trouble failure={failure} />}
        {shown?.total === "0" && (
          <p class="canvas-note">The supervisor is empty. The Answer panel says why.</p>
        )}
      </div>
    );
  }
  const { drawing, total } = shown;
  const isSupervisor = shown.stage === "supervisor";
  const { stops = [], moves = [] } = (isSupervisor && run.value) || {};
  const onRun = new Set(moves.length > 0 ? stops.map(({ state }) => state) : []);
  const taken = new Set(moves.map(({ event }, index) => `${stops[index]?.state} ${event}`));
  const isOnRun = ({ from, events }: Bundle) => events.some((event) => taken.has(`${from} ${event}`));
  const { fill, key } = palette(
    drawing.shapes.map(({ state }) => state),
    isSupervisor,
  );
  const source = isSupervisor ? answers.answer.value?.source.id : undefined;

  const nodeLook = ({ state, numbered }: Shape): NodeLook => {
    const standing = isSupervisor ? standings.answer.value?.get(state.id) : undefined;
    const { marks, note } = fill(state, standing);
    const roles = [
      marks,
      onRun.has(state.id) && "on-run",
      standing?.target && "target",
      selectedId.value === state.id && "selected",
    ];
    return {
      marks: roles.filter(Boolean).join(" "),
      note,
      tag: state.id === source ? "source" : standing?.target && numbered ? "target" : undefined,
    };
  };
  const place = isSupervisor ? token.value : undefined;
  const select = ({ state }: Shape) => {
    inspect(state);
    pane.value = "answer";
  };

  return (
    <>
      <Canvas
        drawing={drawing}
        label="Graph"
        overview={scope.value === "whole"}
        focus={(playing.value ? null : selectedId.value) ?? place?.state}
        token={place}
        isEmphasised={isOnRun}
        nodeLook={nodeLook}
        edgeMarks={(bundle) => (isOnRun(bundle) ? "on-run" : "")}
        onSelect={select}
        onExpand={({ state }) => expand(state)}
      >
        <Stale when={scene.stale.value} />
        <p class="corner quiet">
          {drawing.shapes.length === Number(total)
            ? counted(total, "state")
            : `${drawing.shapes.length} of ${grouped(total)} states`}
        </p>
      </Canvas>
      {standings.failure.value && (
        <div class="tools">
          <span class="caveat">The colours and the targets are not known.</span>
          <Trouble failure={standings.failure.value} />
        </div>
      )}
      <Legend>
        {key.map(([marks, title]) => (
          <Swatch key={title} marks={marks}>
            {title}
          </Swatch>
        ))}
      </Legend>
    </>
  );
}
