// Plain shapes and text, each as one command.

import { boxOf, minus, type Point, placed, stepsOf } from "./geometry";
import { classesOf, type Sheet } from "./sheet";
import { wordsOf } from "./text";

/** A line of the picture. It is written last, when the styles have their names. */
export type Command = () => string;

export const SHAPES = "rect, circle, ellipse, line, polyline, polygon, path, text";

/** The nearest class names its kind, as in `stay box`, and the others are variants of that. */
function naming(element: Element, noun: string): [kind: string, classes: string[]] {
  const group = element.parentElement?.closest("[class]:not(.node, .edge, .diagram, .lanes)");
  const [first = "plain", ...rest] = [...(group ? classesOf(group) : []), ...classesOf(element)];
  return [`${first} ${noun}`, rest];
}

const ANCHORS: Record<string, string> = { middle: "mid", end: "mid east" };

function text(element: SVGTextElement, sheet: Sheet, at: (point: Point) => string): Command {
  const anchor = ANCHORS[element.getAttribute("text-anchor") ?? ""] ?? "mid west";
  const { x, y, width, height } = element.getBBox();
  const across = { mid: x + width / 2, "mid east": x + width }[anchor] ?? x;
  // The anchor is at half the height of a small letter, a little below the middle of the line.
  const place = at(placed(element, [across, y + height * 0.56]));
  const look = { sep: "inner sep=0", anchor: `anchor=${anchor}`, ...sheet.type(element) };
  const use = sheet.use(...naming(element, "text"), look);
  return () => `\\node[${use.styles.join(", ")}] at ${place} {${sheet.words(element)}};`;
}

function outline(element: SVGGeometryElement, sheet: Sheet, at: (point: Point) => string) {
  const { centre, width, height } = boxOf(element);
  const [x, y] = centre;
  if (element.matches("rect"))
    return `${at([x - width / 2, y - height / 2])} rectangle +${sheet.point([width, height])}`;
  if (element.matches("circle")) return `${at(centre)} circle (${sheet.pt(width / 2)})`;
  if (element.matches("ellipse"))
    return `${at(centre)} ellipse (${sheet.pt(width / 2)} and ${sheet.pt(height / 2)})`;
  const steps = stepsOf(element).map(({ kind, to, controls }) => {
    if (kind === "curve") return `.. controls ${controls.map(at).join(" and ")} .. ${at(to)}`;
    return { move: at(to), line: `-- ${at(to)}`, close: "-- cycle" }[kind];
  });
  return steps.join(" ");
}

function nounFor(element: Element) {
  if (element.matches("rect")) return "box";
  return element.matches("circle, ellipse") ? "dot" : "line";
}

/** `origin` is that of the scope which the command stands in. */
export function shape(element: Element, sheet: Sheet, origin: Point = [0, 0]): Command[] {
  const at = (point: Point) => sheet.point(minus(point, origin));
  if (element instanceof SVGTextElement) return wordsOf(element).trim() ? [text(element, sheet, at)] : [];
  if (!(element instanceof SVGGeometryElement)) return [];
  if (["fill", "stroke"].every((paint) => element.getAttribute(paint) === "none")) return [];
  const use = sheet.use(...naming(element, nounFor(element)), sheet.area(element));
  const path = outline(element, sheet, at);
  return [() => `\\path[${use.styles.join(", ")}] ${path};`];
}
