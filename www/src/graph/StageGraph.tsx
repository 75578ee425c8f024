// The graph of a computed stage: the run on it, the token, and the colours.

import { useMemo } from "preact/hooks";
import type { Standing, State } from "retick";
import { Canvas } from "../diagram/Canvas";
import type { NodeLook } from "../diagram/Diagram";
import type { Shape } from "../diagram/drawing";
import { Legend, StartingKey, Swatch } from "../diagram/Legend";
import type { Detail } from "../diagram/lettering";
import { Stale } from "../parts/Results";
import { Trouble } from "../parts/Trouble";
import { playing } from "../state/playback";
import { answers } from "../state/question";
import { selectedId } from "../state/stages";
import { colouring, expand, inspect, pane, sameStage, scope, sideBySide, stage } from "../state/view";
import { lazy } from "../ui/lazy";
import { notifyOfError } from "../ui/Notices";
import { counted, grouped } from "../ui/words";
import { trailOf } from "./course";
import { HOTTEST, heatClass } from "./heat";
import { course, derivedCourse, drawnTotal, scene, standings } from "./scene";
import { openWait } from "./waits";

const LocalGrid = lazy(async () => (await import("./LocalGrid")).LocalGrid);

type Scene = NonNullable<typeof scene.answer.value>;

const TINTS = 5;
/** The steps before the start are nobody's moves, so such a state neither wins nor loses, and is no target. */
const UNSTARTED: NodeLook = { marks: "unstarted" };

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
  const heat = (ticks: number) => heatClass(Math.ceil((ticks / (most || 1)) * HOTTEST));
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

function countOf({ drawing, isWhole }: Scene) {
  const drawn = drawing.shapes.length;
  const total = drawnTotal.value;
  if (total === null) return `${drawn} of the states`;
  const all = Number(total);
  if (drawn === all) return counted(total, "state");
  return isWhole
    ? `${counted(total, "state")}, ${grouped(all - drawn)} of them inside waits`
    : `${drawn} of ${grouped(total)} states`;
}

function Graph({ shown }: { shown: Scene }) {
  const { drawing } = shown;
  const isSupervisor = shown.stage === "supervisor";
  const followed = course.value;
  const trail = useMemo(() => followed && trailOf(followed, drawing.bundles), [followed, drawing]);
  const targets = useMemo(() => new Set(followed?.targets), [followed]);
  const states = drawing.shapes.map(({ state }) => state);
  const { fill, key } = palette(states, isSupervisor);
  if (targets.size > 0) key.push(["target", "target"]);
  if (states.some(({ unstarted }) => unstarted)) key.push(["unstarted", "before the start"]);
  const source = isSupervisor ? answers.answer.value?.source.id : followed?.source;

  const nodeLook = ({ state }: Shape, detail: Detail): NodeLook => {
    const standing = isSupervisor ? standings.answer.value?.get(state.id) : undefined;
    const isTarget = !state.unstarted && (standing?.target || targets.has(state.id));
    const { marks, note } = state.unstarted ? UNSTARTED : fill(state, standing);
    const roles = [
      marks,
      trail?.states.has(state.id) && "on-run",
      isTarget && "target",
      selectedId.value === state.id && "selected",
    ];
    // From afar, only the target that the run ends in is named.
    const isNamed = detail === "full" || state.id === followed?.steps.at(-1)?.to;
    const targetTag = isTarget && isNamed ? "target" : undefined;
    return {
      marks: roles.filter(Boolean).join(" "),
      note,
      tag: state.id === source ? "source" : targetTag,
    };
  };
  const place = trail?.place();
  const select = ({ state }: Shape) => {
    inspect(state);
    pane.value = "answer";
  };
  const [unknown, trouble] = isSupervisor
    ? ["The colours and the targets are", standings.failure.value]
    : ["The run and the targets are", derivedCourse.failure.value];

  return (
    <>
      <Canvas
        drawing={drawing}
        label="Graph"
        overview={scope.value === "whole"}
        focus={(playing.value ? null : selectedId.value) ?? place?.state}
        token={place}
        isEmphasised={trail?.takes}
        nodeLook={nodeLook}
        edgeMarks={(bundle) => (trail?.takes(bundle) ? "on-run" : "")}
        onSelect={select}
        onExpand={({ state }) => expand(state)}
        onOpenWait={(bundle) => openWait(bundle).catch(notifyOfError)}
      >
        <Stale when={scene.stale.value} />
        <p class="corner quiet">{countOf(shown)}</p>
      </Canvas>
      {trouble && (
        <div class="tools">
          <span class="caveat">{unknown} not known.</span>
          <Trouble failure={trouble} />
        </div>
      )}
      <Legend>
        {key.map(([marks, title]) => (
          <Swatch key={title} marks={marks}>
            {title}
          </Swatch>
        ))}
        {states.some(({ starting }) => starting) && <StartingKey />}
      </Legend>
    </>
  );
}

export function StageGraph() {
  if (sideBySide.value) return <LocalGrid />;
  const shown = scene.answer.value;
  const failure = scene.failure.value;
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
  return <Graph shown={shown} />;
}
