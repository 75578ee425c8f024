// A transition as a path between named nodes, which follows them when they are moved.

import { distance } from "../../diagram/geometry";
import { along, boxOf, least, minus, outside, type Point, type Step, stepsOf } from "./geometry";
import { type Command, SHAPES, shape } from "./shapes";
import { classesOf, type Sheet } from "./sheet";
import { lines, type Named, textsIn } from "./states";

/** An end of an arrow that is this near a state, in points, belongs to it. */
const TOUCHING_PT = 5;
/** A curve that strays less than this from a straight line, in points, is one. */
const STRAIGHT_PT = 1;
const LABEL_PLACES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

function offLine(point: Point, from: Point, to: Point) {
  const [x, y] = minus(point, from);
  const [dx, dy] = minus(to, from);
  const length = Math.hypot(dx, dy);
  return length > 0 ? Math.abs(x * dy - y * dx) / length : Math.hypot(x, y);
}

/** On screen the line stops short of its head. In TikZ it runs to the tip. */
function course(line: SVGGeometryElement, head: Step[], tolerance: number) {
  const [first, ...steps] = stepsOf(line);
  const last = steps.at(-1);
  if (!first || !last) return null;
  const start = first.to;
  const before = along(steps.at(-2)?.to ?? first.to, last, 0.95);
  const [dx, dy] = minus(last.to, before);
  last.to = least(head, ({ to: [x, y] }) => -(x * dx + y * dy))?.to ?? last.to;
  const points = steps.flatMap(({ controls, to }) => [...controls, to]);
  const isStraight = points.every((point) => offLine(point, start, last.to) < tolerance);
  const straight: Step[] = [{ kind: "line", to: last.to, controls: [] }];
  return { start, end: last.to, steps: isStraight ? straight : steps, isStraight };
}

/** Where on the path a label hangs: the step, and the share of it, which is best near the middle. */
function perch(start: Point, steps: Step[], label: Point) {
  const places = steps.flatMap((step, index) =>
    LABEL_PLACES.map((share) => ({ step, share, at: along(steps[index - 1]?.to ?? start, step, share) })),
  );
  return least(places, ({ at, share }) => distance(at, label) * (1 + 3 * Math.abs(share - 0.5)));
}

/** A bar across the line, a little way along it. */
const BAR = "{Butt Cap[length=0pt] Bar[sep=5pt, width=6pt]}";

export function arrow(group: Element, line: SVGGeometryElement, states: Named[], sheet: Sheet): Command[] {
  const head = group.querySelector<SVGGeometryElement>(".head");
  const bar = group.querySelector(".crossbar");
  const headSteps = head ? stepsOf(head) : [];
  const tolerance = STRAIGHT_PT / sheet.ptPerPixel;
  const route = course(line, headSteps, tolerance);
  if (!route) return [];
  const { start, end, steps } = route;

  const stateAt = (point: Point) => {
    const nearest = least(states, (state) => outside(state, point));
    return nearest && outside(nearest, point) * sheet.ptPerPixel < TOUCHING_PT ? nearest : undefined;
  };
  const from = stateAt(start);
  const to = stateAt(end);
  const isDirect =
    from &&
    to &&
    route.isStraight &&
    [start, end].every((point) => offLine(point, from.centre, to.centre) < tolerance);
  const anchor = (point: Point, state?: Named) => {
    if (!state) return sheet.point(point);
    const [x, y] = minus(point, state.centre);
    return isDirect
      ? `(${state.name})`
      : `(${state.name}.${Math.round((Math.atan2(-y, x) * 180) / Math.PI)})`;
  };

  const texts = textsIn(group);
  const centres = texts.map((text) => boxOf(text).centre);
  const mean = (axis: 0 | 1) => centres.reduce((sum, centre) => sum + centre[axis], 0) / centres.length;
  const place = texts.length > 0 ? perch(start, steps, [mean(0), mean(1)]) : undefined;
  const label =
    place &&
    `node[pos=${place.share}, fill=white, inner sep=0.5pt, shift={${sheet.point(minus([mean(0), mean(1)], place.at))}}] {${lines(texts, sheet)}} `;

  const path = steps.map((step, index) => {
    const ends = [steps[index - 1]?.to ?? start, step.to] as const;
    const isBent = step.controls.some((control) => offLine(control, ends[0], ends[1]) > tolerance / 4);
    const controls = (isBent ? step.controls : []).map(
      (control, side) => `+${sheet.point(minus(control, ends[side] ?? control))}`,
    );
    const joint = controls.length > 0 ? `.. controls ${controls.join(" and ")} ..` : "--";
    const target = index === steps.length - 1 ? anchor(end, to) : sheet.point(step.to);
    return `${joint} ${step === place?.step ? label : ""}${target}`;
  });
  const tips = ">".repeat(headSteps.filter(({ kind }) => kind === "move").length);
  const use = sheet.use(
    "arrow",
    classesOf(group).filter((name) => name !== "edge"),
    {
      tips: `arrows={${bar ? BAR : ""}-${tips}}`,
      ...sheet.line(line),
      layout: "align=center",
      ...(texts[0] && sheet.type(texts[0])),
    },
  );
  const done = new Set<Element | null>([line, head, bar, ...texts]);
  return [
    () => `\\draw[${use.styles.join(", ")}] ${anchor(start, from)} ${path.join(" ")};`,
    ...[...group.querySelectorAll(SHAPES)].flatMap((element) =>
      done.has(element) ? [] : shape(element, sheet),
    ),
  ];
}
