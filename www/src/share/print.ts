// A drawing as it would be on paper: in the light colours, with nothing that is there only to be clicked.

const INTERACTIVE = '[data-export="no"], .connector, .halo, .reach, .token, .playhead';
/** What the pointer and the player are at says nothing in a figure. */
const PASSING = ["current", "selected"];

const COLOURS = ["fill", "stroke"];
const PAINT = ["stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"];
const TYPE = [
  "font-family",
  "font-size",
  "font-style",
  "font-weight",
  "text-anchor",
  "dominant-baseline",
  "paint-order",
];
const OF_THE_PAGE = /^(style|role|tabindex|aria-.*)$/;

const pixel = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });

/** Drawing programs know nothing of the colour spaces that a mixed colour comes in. */
function plainColour(colour: string) {
  if (!pixel || !CSS.supports("color", colour)) return { hex: "none", alpha: 1 };
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillStyle = colour;
  pixel.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha = 0] = pixel.getImageData(0, 0, 1, 1).data;
  const hex = `#${((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0")}`;
  return alpha === 0 ? { hex: "none", alpha: 1 } : { hex, alpha: alpha / 255 };
}

function attributesOf(element: Element) {
  const style = getComputedStyle(element);
  const found: Record<string, string> = {};
  if (style.opacity !== "1") found.opacity = style.opacity;
  if (element.matches("g, title")) return found;
  for (const name of COLOURS) {
    const { hex, alpha } = plainColour(style.getPropertyValue(name));
    const opacity = alpha * Number(style.getPropertyValue(`${name}-opacity`));
    found[name] = hex;
    if (opacity < 1) found[`${name}-opacity`] = opacity.toFixed(2);
  }
  for (const name of element.matches("text, tspan") ? [...PAINT, ...TYPE] : PAINT)
    found[name] = style.getPropertyValue(name);
  return found;
}

function isHidden(element: Element) {
  const { display, visibility } = getComputedStyle(element);
  return !element.matches("title") && (display === "none" || visibility === "hidden");
}

/** A copy whose styles are attributes, which every drawing program reads. */
export function printed(drawing: SVGGElement) {
  const copy = drawing.cloneNode(true) as SVGGElement;
  const all = () => [copy, ...copy.querySelectorAll("*")];
  for (const element of copy.querySelectorAll(INTERACTIVE)) element.remove();
  for (const element of copy.querySelectorAll("[class]")) element.classList.remove(...PASSING);
  // Beside the original the same rules reach it. It is gone again before anything is painted.
  drawing.after(copy);
  const looks = all().map((element) => ({ element, hidden: isHidden(element), look: attributesOf(element) }));
  copy.remove();
  for (const { element, hidden, look } of looks) {
    if (hidden) element.remove();
    for (const name of element.getAttributeNames()) if (OF_THE_PAGE.test(name)) element.removeAttribute(name);
    for (const [name, value] of Object.entries(look)) element.setAttribute(name, value);
  }
  copy.removeAttribute("transform");
  return copy;
}

/** The colour that a property of base.css has. */
export const colourOf = (property: string) =>
  plainColour(getComputedStyle(document.body).getPropertyValue(`--${property}`)).hex;

/** Does some work in the light theme. It is over before anything is painted. */
export function onPaper<T>(work: () => T) {
  const { dataset } = document.documentElement;
  const { theme } = dataset;
  dataset.theme = "light";
  try {
    return work();
  } finally {
    if (theme) dataset.theme = theme;
    else delete dataset.theme;
  }
}

/** Mounts a picture for as long as it takes to measure it, where no rule of the page reaches it. */
export function measuring<T>(svg: SVGSVGElement, measure: () => T) {
  const host = document.body.appendChild(document.createElement("div"));
  host.attachShadow({ mode: "open" }).append(svg);
  try {
    return measure();
  } finally {
    host.remove();
  }
}
