// A state as a named node.

import { type Box, boxOf, least, minus, outside } from "./geometry";
import { type Command, SHAPES, shape } from "./shapes";
import { classesOf, type Sheet } from "./sheet";
import { wordsOf } from "./text";

export interface Named extends Box {
  name: string;
}

/** Lines that belong together, as the content of one node. The first of them has set its colour and font. */
export function lines(texts: SVGTextElement[], sheet: Sheet) {
  const [first] = texts;
  const written = texts.map((text) => {
    const colour = sheet.colour(text, "fill");
    const font = sheet.font(text);
    const words = sheet.words(text);
    const set = first && font !== sheet.font(first) ? `{${font} ${words}}` : words;
    return first && colour !== sheet.colour(first, "fill") ? `\\textcolor{${colour}}{${set}}` : set;
  });
  return written.join(" \\\\ ");
}

export const textsIn = (group: Element) =>
  [...group.querySelectorAll("text")].filter((text) => wordsOf(text).trim());

/** A state with a plain name goes by that, and any other by its number. */
function nameFor(group: SVGElement, texts: SVGTextElement[], taken: Set<string>) {
  const words = texts.map(wordsOf);
  const number = [group.dataset.state, words.at(-1)].find((each) => /^\d{1,10}$/.test(each ?? ""));
  const numbered = number ? `s${number}` : `n${taken.size}`;
  const stem = /^[a-z]\w{0,19}$/i.test(words.join(" ")) ? words.join() : numbered;
  let name = stem;
  for (let count = 2; taken.has(name) || name === "cycle"; count++) name = `${stem}-${count}`;
  taken.add(name);
  return name;
}

const OFF_CENTRE = 3;

export function state(group: SVGElement, body: SVGGraphicsElement, sheet: Sheet, taken: Set<string>) {
  const box = boxOf(body);
  const isInside = (text: SVGTextElement) => {
    const [x, y] = boxOf(text).centre;
    const isCentred = Math.abs(x - box.centre[0]) < OFF_CENTRE;
    return isCentred && Math.abs(y - box.centre[1]) < box.height / 2;
  };
  const texts = textsIn(group).filter(isInside);
  const named: Named = { ...box, name: nameFor(group, texts, taken) };
  const ring = group.querySelector(".ring");
  const isRound = !body.matches("rect") || 2 * Number(body.getAttribute("rx")) >= body.getBBox().width;
  const use = sheet.use(
    "state",
    [...classesOf(group).filter((name) => name !== "node"), ...(ring ? ["marked"] : [])],
    {
      shape: isRound && Math.abs(box.width - box.height) < 1 ? "circle" : "rectangle",
      ...sheet.area(body),
      double: ring ? "double=white, double distance=1.2pt" : "double=none",
      layout: "align=center, inner sep=0",
      ...(texts[0] && sheet.type(texts[0])),
    },
  );
  const size = `minimum width=${sheet.cm(box.width)}cm, minimum height=${sheet.cm(box.height)}cm`;
  const content = lines(texts, sheet);
  const node: Command = () =>
    `\\node[${use.styles.join(", ")}, ${size}] (${named.name}) at ${sheet.point(box.centre)} {${content}};`;

  // Whatever else it has, such as the arrow into an initial state, moves with it.
  const done = new Set<Element | null>([body, ring, ...texts]);
  const extras = [...group.querySelectorAll(SHAPES)]
    .filter((element) => !done.has(element))
    .flatMap((element) => shape(element, sheet, box.centre));
  const scope: Command[] = [
    () => `\\begin{scope}[shift={(${named.name})}]`,
    ...extras.map((extra) => () => `  ${extra()}`),
    () => "\\end{scope}",
  ];
  return { named, node, extras: extras.length > 0 ? scope : [] };
}

/** A word such as "source", pinned to the state that it stands at. */
export function tag(group: Element, states: Named[], sheet: Sheet): Command[] {
  const body = group.querySelector("rect");
  const texts = textsIn(group);
  if (!body || !texts[0]) return [];
  const { centre, height } = boxOf(body);
  const owner = least(states, (each) => outside(each, centre));
  const place = owner
    ? `([shift={${sheet.point(minus(centre, owner.centre))}}]${owner.name})`
    : sheet.point(centre);
  const use = sheet.use(
    "tag",
    classesOf(group).filter((name) => name !== "tag"),
    {
      ...sheet.area(body),
      layout: `inner xsep=${sheet.pt(height / 2)}, inner ysep=0, minimum height=${sheet.pt(height)}`,
      ...sheet.type(texts[0]),
    },
  );
  const content = lines(texts, sheet);
  return [() => `\\node[${use.styles.join(", ")}] at ${place} {${content}};`];
}
