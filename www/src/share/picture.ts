// The drawings of a figure as one picture that stands on its own.

import { colourOf, measuring, printed } from "./print";

const MARGIN = 12;
const GAP = 32;
const PAGE_WIDTH = 800;
const TITLE_HEIGHT = 26;
const PNG_SCALE = 2;
/** Browsers refuse larger canvases. */
const LONGEST_SIDE = 8000;

function made<Tag extends keyof SVGElementTagNameMap>(tag: Tag, attributes: object = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** A drawing that has a caption on screen gets that as a title, without what changes as the run plays. */
function titled(drawing: SVGGElement, svg: SVGSVGElement) {
  const part = svg.appendChild(made("g"));
  part.append(printed(drawing));
  const caption = drawing.closest("figure")?.querySelectorAll("figcaption > *") ?? [];
  const title = [...caption].map(({ textContent }) => textContent).join(", ");
  if (title) {
    const { x, y } = part.getBBox();
    const type = { "font-family": "sans-serif", "font-size": "12px", "font-weight": 700 };
    const place = { x, y: y - TITLE_HEIGHT / 2, "dominant-baseline": "central" };
    const text = made("text", { class: "heading", fill: colourOf("ink"), ...type, ...place });
    part.prepend(Object.assign(text, { textContent: title }));
  }
  return part;
}

/** Puts the drawings in rows, which are wider where there are many. */
function arrange(drawings: SVGGElement[], svg: SVGSVGElement) {
  const parts = drawings
    .map((drawing) => titled(drawing, svg))
    .map((part) => ({ part, box: part.getBBox() }));
  const area = parts.reduce((sum, { box }) => sum + (box.width + GAP) * (box.height + GAP), 0);
  const room = Math.max(PAGE_WIDTH, Math.sqrt(area));
  let left = 0;
  let top = 0;
  let bottom = 0;
  for (const { part, box } of parts) {
    if (left > 0 && left + box.width > room) {
      left = 0;
      top = bottom + GAP;
    }
    part.setAttribute("transform", `translate(${left - box.x} ${top - box.y})`);
    left += box.width + GAP;
    bottom = Math.max(bottom, top + box.height);
  }
}

export function picture(drawings: SVGGElement[]) {
  const svg = made("svg");
  const box = measuring(svg, () => {
    arrange(drawings, svg);
    return svg.getBBox();
  });
  const width = Math.ceil(box.width + 2 * MARGIN);
  const height = Math.ceil(box.height + 2 * MARGIN);
  svg.setAttribute("viewBox", `${-MARGIN} ${-MARGIN} ${width} ${height}`);
  svg.setAttribute("width", String(width));
  svg.setAttribute("height", String(height));
  svg.prepend(made("rect", { class: "paper", x: -MARGIN, y: -MARGIN, width, height, fill: "#ffffff" }));
  return svg;
}

export function asSvg(svg: SVGSVGElement) {
  // XML has no way to write most control characters.
  const source = new XMLSerializer()
    .serializeToString(svg)
    .replace(/(?![\t\n])[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD");
  return new Blob([source], { type: "image/svg+xml" });
}

export async function asPng(svg: SVGSVGElement) {
  const { width, height } = svg.viewBox.baseVal;
  const image = new Image();
  image.src = URL.createObjectURL(asSvg(svg));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scale = Math.min(PNG_SCALE, LONGEST_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}
