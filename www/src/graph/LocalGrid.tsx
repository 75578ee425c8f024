// Every local automaton side by side, each with the run as it hears it.

import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Local, Outline } from "retick";
import { Diagram } from "../diagram/Diagram";
import type { Drawing } from "../diagram/drawing";
import { Legend, Swatch } from "../diagram/Legend";
import { usePlaced } from "../diagram/usePlaced";
import { analyst } from "../engine/analyst";
import { failureOf } from "../engine/channel";
import type { Analyst } from "../engine/client";
import type { Failure } from "../engine/outcome";
import { query } from "../engine/query";
import { Stale } from "../parts/Results";
import { Trouble } from "../parts/Trouble";
import { afterRun } from "../state/run";
import { showStage, sideBySide } from "../state/view";
import { Button } from "../ui/controls";
import { useSize } from "../ui/useSize";
import { counted } from "../ui/words";
import { askedRun, courseIn } from "./counterpart";
import { type Course, stretchOf, trailOf } from "./course";
import { excerpt, type Wish } from "./excerpt";
import { dutyOf } from "./LocalList";
import "./locals.css";

/** A larger automaton shows only the run, a stretch of this many steps at a time. */
const MOST_WHOLE = 5;
const STRETCH = 12;
const MOST_TILES = 24;
const MARGIN = 14;

const team = query(({ outline }) => {
  if (!sideBySide.value) return null;
  const holder = analyst("localization");
  const asked = askedRun.value;
  return holder.ask("localize").then(async ({ locals }) => {
    const members = locals.slice(0, MOST_TILES).map(async (local, index) => ({
      local,
      course: asked && (await courseIn(holder, { local: index }, asked, local.alphabet)),
    }));
    return { holder, outline, members: await Promise.all(members), rest: locals.length - members.length };
  });
}, afterRun);

function Picture({ name, drawing, course }: { name: string; drawing: Drawing; course: Course | null }) {
  const frame = useRef<HTMLDivElement>(null);
  const { placed, error, isPending } = usePlaced(drawing, frame);
  const { width, height } = useSize(frame);
  const trail = useMemo(() => course && placed && trailOf(course, placed.drawing.bundles), [course, placed]);
  const { origin: [left, top] = [0, 0], width: across = 0, height: down = 0 } = placed?.layout ?? {};
  const scale = Math.min((width - 2 * MARGIN) / across, (height - 2 * MARGIN) / down, 1);
  return (
    <div class="picture" ref={frame} aria-busy={isPending}>
      {error}
      {placed && scale > 0 && (
        <svg role="img" aria-label={`Diagram of ${name}`}>
          <g
            transform={`translate(${width / 2} ${height / 2}) scale(${scale}) translate(${-left - across / 2} ${-top - down / 2})`}
          >
            <Diagram
              placed={placed}
              scale={scale}
              token={trail?.place()}
              nodeLook={({ state: { id } }) => ({
                marks: `${trail?.states.has(id) ? "on-run" : ""} ${course?.targets?.includes(id) ? "target" : ""}`,
                tag: id === course?.source ? "source" : undefined,
              })}
              edgeMarks={(bundle) => (trail?.takes(bundle) ? "on-run" : "")}
            />
          </g>
        </svg>
      )}
    </div>
  );
}

function runOnly(drawing: Drawing, course: Course | null) {
  const trail = course && trailOf(course, drawing.bundles);
  return { ...drawing, bundles: drawing.bundles.filter((bundle) => trail?.takes(bundle)) };
}

interface TileProps {
  holder: Analyst;
  outline: Outline;
  index: number;
  local: Local;
  course: Course | null;
}

function Tile({ holder, outline, index, local, course }: TileProps) {
  const [{ drawing, failure }, setShown] = useState<{ drawing?: Drawing; failure?: Failure }>({});
  const steps = stretchOf(course?.steps ?? [], STRETCH);
  useEffect(() => {
    let isCurrent = true;
    const around = [steps[0]?.from ?? course?.source ?? 0, ...steps.map(({ to }) => to)];
    const reach = local.states <= MOST_WHOLE ? "whole" : "named";
    const wish: Wish = { steps, around, alone: [], expanded: [], reach };
    excerpt(holder, outline, { local: index }, local.states, wish).then(
      (drawing) => isCurrent && setShown({ drawing: reach === "whole" ? drawing : runOnly(drawing, course) }),
      (error: unknown) => isCurrent && setShown({ failure: failureOf(error) }),
    );
    return () => {
      isCurrent = false;
    };
  }, [local, steps[0], steps.length]);
  return (
    <figure>
      <figcaption>
        <Button class="link" title={dutyOf(local)} onClick={() => showStage({ local: index })}>
          {local.name}
        </Button>{" "}
        <span class="quiet">
          {counted(local.states, "state")}
          {local.states > MOST_WHOLE && ", run only"}
        </span>
      </figcaption>
      {failure && failure.kind !== "superseded" && <Trouble failure={failure} />}
      {drawing && <Picture name={local.name} drawing={drawing} course={course} />}
    </figure>
  );
}

export function LocalGrid() {
  const found = team.answer.value;
  const failure = team.failure.value;
  if (failure || !found?.members.length) {
    return (
      <div class="canvas panel">
        {failure ? (
          <Trouble failure={failure} />
        ) : (
          <p class={`canvas-note ${found ? "" : "delayed"}`}>
            {found ? "There are no local automata." : "Localizing…"}
          </p>
        )}
      </div>
    );
  }
  const { members, rest, ...shared } = found;
  return (
    <>
      <section class="locals" aria-label="Local automata">
        <Stale when={team.stale.value} />
        {members.map((member, index) => (
          <Tile key={member.local.name} index={index} {...shared} {...member} />
        ))}
        {rest > 0 && <p class="quiet">The list above has {rest} more.</p>}
      </section>
      <Legend>
        <Swatch marks="target">target</Swatch>
      </Legend>
    </>
  );
}
