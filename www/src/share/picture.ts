// A graph or a timeline as a picture that stands on its own.

const SVG = "http://www.w3.org/2000/svg";
const MARGIN = 12;
const PNG_SCALE = 2;
/** Browsers refuse larger canvases. */
const LONGEST_SIDE = 8000;
const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "visibility"];
const TYPE = ["font-family", "font-size", "font-weight", "text-anchor", "dominant-baseline", "paint-order"];
const INTERACTIVE = ".connector, .halo, .reach, .token, .playhead";

/** Styles become attributes, which every drawing program reads. */
function standalone(group: SVGGElement) {
  const copy = group.cloneNode(true) as SVGGElement;
  const originals = group.querySelectorAll("*");
  for (const [index, element] of copy.querySelectorAll("*").entries()) {
    const style = getComputedStyle(originals[index] ?? element);
    const wanted = element.matches("text") ? [...PAINT, ...TYPE] : element.matches("g, title") ? [] : PAINT;
    for (const name of wanted) element.setAttribute(name, style.getPropertyValue(name));
    for (const name of ["style", "role", "tabindex", "aria-label"]) element.removeAttribute(name);
  }
  for (const element of copy.querySelectorAll(INTERACTIVE)) element.remove();

  const box = group.getBBox();
  const frame = {
    x: box.x - MARGIN,
    y: box.y - MARGIN,
    width: Math.ceil(box.width + 2 * MARGIN),
    height: Math.ceil(box.height + 2 * MARGIN),
  };
  const made = (tag: string, attributes: object) => {
    const element = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return element;
  };
  const svg = made("svg", {
    viewBox: Object.values(frame).join(" "),
    width: frame.width,
    height: frame.height,
  });
  svg.append(made("rect", { ...frame, fill: getComputedStyle(document.body).backgroundColor }), copy);
  // XML has no way to write most control characters.
  const source = new XMLSerializer()
    .serializeToString(svg)
    .replace(/(?![\t\n])[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD");
  return { blob: new Blob([source], { type: "image/svg+xml" }), ...frame };
}

export async function picture(group: SVGGElement, format: "svg" | "png"): Promise<Blob> {
  const { blob, width, height } = standalone(group);
  if (format === "svg") return blob;
  const image = new Image();
  image.src = URL.createObjectURL(blob);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scale = Math.min(PNG_SCALE, LONGEST_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.ceil(width * scale), Math.ceil(height * scale));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}
