import { fill, pane, printing } from "../state/view";
import { download } from "../ui/download";
import { clearNotices, notify } from "../ui/Notices";
import type { Figure, FigureFormat } from "./figures";
import { asPng, asSvg, picture } from "./picture";
import { onPaper } from "./print";
import { asTikz } from "./tikz/tikz";

const WRITERS: Record<FigureFormat, (svg: SVGSVGElement) => BlobPart | Promise<BlobPart>> = {
  svg: asSvg,
  png: asPng,
  tex: asTikz,
};

const nextFrame = () => new Promise(requestAnimationFrame);

/** A drawing is laid out for the room that it has, and a hidden pane has none. */
async function bringIntoSight({ place, part }: Figure) {
  // A folded player shows its figures only when it fills the window.
  for (const filling of [null, part]) {
    if (document.querySelector(place)?.clientWidth) break;
    fill(filling);
    pane.value = "graph";
    // One frame shows the pane, the next has measured it, and the third has drawn for that size.
    for (let frame = 0; frame < 3; frame++) await nextFrame();
  }
  while (document.querySelector('.graph-pane [aria-busy="true"]')) await nextFrame();
}

/** A diagram that is small on screen leaves out what would not be read there. */
const isAbridged = (drawing: SVGGElement) =>
  drawing.dataset.detail &&
  (drawing.dataset.detail !== "full" || drawing.querySelector(".edge:not(:has(text))"));

function take({ selector }: Figure, format: FigureFormat) {
  const drawings = [...document.querySelectorAll<SVGGElement>(selector)];
  if (drawings.length === 0) throw new Error("there is no such figure on screen now");
  const file = onPaper(() => WRITERS[format](picture(drawings)));
  if (drawings.some(isAbridged))
    notify("As on screen, some labels of this figure are short or left out. Zoom in, and export it again.");
  return file;
}

export async function saveFigure(figure: Figure, format: FigureFormat) {
  clearNotices();
  await bringIntoSight(figure);
  printing.value = true;
  // A frame's callbacks run before it is painted, so the page never shows this.
  await nextFrame();
  let file: ReturnType<typeof take>;
  try {
    file = take(figure, format);
  } finally {
    printing.value = false;
  }
  download(`${figure.name.toLowerCase()}.${format}`, [await file]);
}
