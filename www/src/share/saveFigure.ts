import { fill, pane } from "../state/view";
import { download } from "../ui/download";
import { clearNotices } from "../ui/Notices";
import type { Figure, FigureFormat } from "./figures";
import { asPng, asSvg, picture } from "./picture";
import { asTikz } from "./tikz/tikz";

const WRITERS = { svg: asSvg, png: asPng, tex: asTikz };

const nextFrame = () => new Promise(requestAnimationFrame);

/** A drawing is laid out for the room that it has, and a hidden pane has none. */
async function bringIntoSight(selector: string) {
  if (!document.querySelector(selector)?.closest("svg")?.clientWidth) {
    fill(null);
    pane.value = "graph";
    // One frame shows the pane, the next has measured it, and the third has drawn for that size.
    for (let frame = 0; frame < 3; frame++) await nextFrame();
  }
  while (document.querySelector('.graph-pane [aria-busy="true"]')) await nextFrame();
}

export async function saveFigure({ name, selector }: Figure, format: FigureFormat) {
  clearNotices();
  await bringIntoSight(selector);
  const drawings = [...document.querySelectorAll<SVGGElement>(selector)];
  if (drawings.length === 0) throw new Error("there is no such figure on screen now");
  download(`${name.toLowerCase()}.${format}`, [await WRITERS[format](picture(drawings))]);
}
