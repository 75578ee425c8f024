// A picture as TikZ that is meant to be edited further.

import { measuring, onPaper } from "../print";
import { arrow } from "./arrows";
import { type Command, SHAPES, shape } from "./shapes";
import { Sheet } from "./sheet";
import { state, tag } from "./states";
import { defineStyles } from "./styles";
import { type Spelling, spellingOf } from "./text";

/** TeX cannot reckon with much longer lengths, and has no memory for many more commands. */
const LONGEST_CM = 400;
const MOST_COMMANDS = 4000;

const OPENING = String.raw`% Compiles alone. To \input it, load \usepackage{tikz} and \usetikzlibrary{arrows.meta}.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\afterfigure{}\else
  \documentclass{article}\usepackage{tikz}\usetikzlibrary{arrows.meta}\pagestyle{empty}
  \def\afterfigure{\end{document}}\begin{document}
\fi
\begingroup`;

const CLOSING = String.raw`\end{tikzpicture}}%
% It shrinks to fit the page.
\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\box0}}\fi
\ifdim\dimexpr\ht0+\dp0>.9\textheight\sbox0{\resizebox*{!}{.9\textheight}{\box0}}\fi
\noindent\box0
\endgroup\afterfigure
`;

const TIP = ">={Triangle[length=4.5pt, width=3.8pt]}";

/** One drawing: what is plain lies lowest, then come the states, the arrows between them, and their tags. */
function drawing(part: Element, sheet: Sheet, taken: Set<string>): Command[] {
  const bodies = [...part.querySelectorAll<SVGGraphicsElement>(".node > .body:first-of-type")];
  const lines = [...part.querySelectorAll<SVGGeometryElement>(".edge > .line")];
  const groupOf = (element: Element) => element.parentNode as SVGElement;
  const tags = [...part.querySelectorAll(".tag")];
  const groups = [...bodies.map(groupOf), ...lines.map(groupOf), ...tags];
  const done = new Set(groups.flatMap((group) => [...group.querySelectorAll(SHAPES)]));
  const plain = [...part.querySelectorAll(SHAPES)].flatMap((each) =>
    done.has(each) ? [] : shape(each, sheet),
  );
  const states = bodies.map((body) => state(groupOf(body), body, sheet, taken));
  const named = states.map((each) => each.named);
  return [
    ...plain,
    ...states.map(({ node }) => node),
    ...lines.flatMap((line) => arrow(groupOf(line), line, named, sheet)),
    ...states.flatMap(({ extras }) => extras),
    ...tags.flatMap((each) => tag(each, named, sheet)),
  ];
}

function written(svg: SVGSVGElement, spelling: Spelling) {
  const sheet = new Sheet(svg, spelling);
  const taken = new Set<string>();
  const parts = [...svg.querySelectorAll(":scope > g")].map((part) => drawing(part, sheet, taken));
  const { width, height } = svg.viewBox.baseVal;
  if (sheet.cm(Math.max(width, height)) > LONGEST_CM || parts.flat().length > MOST_COMMANDS)
    throw new Error("this figure is too large for TeX: zoom out, show less of it, or export it as SVG");

  const styles = [TIP, ...defineStyles(sheet.uses)].map((style) => `  ${style},`);
  const body = parts.map((part) => part.map((command) => `  ${command()}`).join("\n")).join("\n\n");
  const colours = [...sheet.colours].map(
    ([hex, name]) => `\\definecolor{${name}}{HTML}{${hex.slice(1).toUpperCase()}}%`,
  );
  return [
    OPENING,
    ...spelling.definitions,
    ...colours,
    "\\sbox0{\\begin{tikzpicture}[",
    ...styles,
    "]",
    body,
    CLOSING,
  ].join("\n");
}

export async function asTikz(svg: SVGSVGElement) {
  const spelling = await spellingOf(svg);
  // The colours are named after those of the light theme.
  return onPaper(() => measuring(svg, () => written(svg, spelling)));
}
