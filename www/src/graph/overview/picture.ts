// Groups as the shapes of a diagram, and the run as a walk through them.

import type { Group, Outline, Overview, State } from "retick";
import { type Drawing, draw, NODE_FONT, type Shape, widest } from "../../diagram/drawing";
import { FIRST_HANDLE } from "../../state/conditions";
import { counted } from "../../ui/words";
import { conditionsOf, isIn } from "./groups";

/** A group has no number, so it goes by a handle. */
export const handleOf = (place: number) => FIRST_HANDLE + place;

export const worstOf = ({ worst_ticks }: Group) => (worst_ticks === null ? "loses" : `≤ ${worst_ticks}`);

const BRIEF = new Intl.NumberFormat("en-US", { notation: "compact" });
const briefly = (count: string) =>
  count.length <= 5 ? count : count.length <= 15 ? BRIEF.format(BigInt(count)) : `10^${count.length - 1}`;

/** A state that has only what the group's states have in common. */
const common = ({ labels, worst_state: state }: Group, by: string[], id: number): State => ({
  ...state,
  id,
  label: labels.join(" · "),
  locations: state.locations.filter(({ block }) => by.includes(block)),
  variables: state.variables.filter(({ block, name }) => by.includes(`${block}.${name}`)),
  timers: [],
  initial: false,
  marked: false,
});

export function drawGroups({ by, groups, arrows }: Overview, outline: Outline): Drawing {
  const nodes = groups.map((group, place) => ({ state: common(group, by, handleOf(place)), hidden: 0 }));
  const steps = arrows.flatMap(({ from_group, to_group, events }) =>
    events.map((event) => ({
      from: handleOf(from_group),
      to: handleOf(to_group),
      event,
      times: 1,
      action: null,
    })),
  );
  const drawing = draw({ nodes, arrows: steps, total: nodes.length }, outline);
  const sized = (shape: Shape, place: number): Shape => {
    const group = groups[place];
    if (!group) return shape;
    const caption = counted(group.exact.states, "state", (count) => briefly(String(count)));
    const width = Math.max(shape.width, widest([`${caption} · ${worstOf(group)}`], NODE_FONT) + 20);
    const whole = by.length === 0 && { lines: ["all states"], numbered: true, height: 42 };
    const short = shape.short?.map((words) => [...words, worstOf(group)]);
    return { ...shape, caption, width, short, number: worstOf(group), ...whole };
  };
  return { ...drawing, shapes: drawing.shapes.map(sized) };
}

/** The handle on a state's group, if that is on show. */
export function groupOf(state: State | undefined, groups: Group[]) {
  const place = state ? groups.findIndex((group) => isIn(state, conditionsOf(group))) : -1;
  return place < 0 ? undefined : handleOf(place);
}
