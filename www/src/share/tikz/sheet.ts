// Turns a picture's pixels, colours and fonts into TikZ's, and gathers the looks that are asked for.

import { colourOf } from "../print";
import { type Point, zoomOf } from "./geometry";
import { commonest, type Look, type Use } from "./styles";
import type { Spelling } from "./text";

const PT_PER_CM = 28.4528;
/** Most of the text gets this size, and all else follows. */
const TEXT_PT = 8;
/** The sizes that every LaTeX has. */
const FONT_SIZES = [5, 6, 7, 8, 9, 10, 10.95, 12, 14.4, 17.28, 20.74, 24.88];
/** Without text, a picture is scaled to about the width of a page. */
const PAGE_CM = 14;

const HUES = ["blue", "orange", "green", "purple"].flatMap((hue) => [hue, `${hue}-wash`]);
const PALETTE = ["ink", "quiet", "outline", "rule", "hover", "shade", "red", "highlight", ...HUES];

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));
const lengthOf = (element: Element, name: string) => Number.parseFloat(element.getAttribute(name) ?? "") || 0;
const fontSizeOf = (text: SVGGraphicsElement) => lengthOf(text, "font-size") * zoomOf(text);

/** The classes of an element, as words that a style's name may hold. */
export const classesOf = (element: Element) =>
  [...element.classList].map((name) => name.replace(/[^a-z\d]+/gi, " ").trim());

function opacityOf(element: Element, paint: string) {
  let opacity = Number(element.getAttribute(`${paint}-opacity`) ?? 1);
  for (let each: Element | null = element; each; each = each.parentElement)
    opacity *= Number(each.getAttribute("opacity") ?? 1);
  return opacity;
}

export class Sheet {
  readonly uses: Use[] = [];
  /** The name of each colour in use, by its hex code. */
  readonly colours = new Map<string, string>();
  readonly ptPerPixel: number;
  readonly #palette = new Map(PALETTE.map((name) => [colourOf(name), name]));

  constructor(
    svg: SVGSVGElement,
    private readonly spelling: Spelling,
  ) {
    const usual = commonest([...svg.querySelectorAll("text")].map((text) => rounded(fontSizeOf(text), 1)));
    const { width, height } = svg.viewBox.baseVal;
    this.ptPerPixel = usual ? TEXT_PT / usual : (PAGE_CM * PT_PER_CM) / Math.max(width, height);
  }

  /** What a text shows, as TeX. */
  words(text: Element) {
    return this.spelling.texts.get(text) ?? "";
  }

  use(kind: string, classes: string[], look: Look) {
    const use: Use = { kind, classes, look, styles: [] };
    this.uses.push(use);
    return use;
  }

  cm = (pixels: number) => rounded((pixels * this.ptPerPixel) / PT_PER_CM, 2);
  pt = (pixels: number) => `${rounded(pixels * this.ptPerPixel, 1)}pt`;
  point = ([x, y]: Point) => `(${this.cm(x)}, ${this.cm(-y)})`;

  /** What is translucent is paled, which print takes better. */
  colour(element: Element, paint: "fill" | "stroke") {
    const hex = element.getAttribute(paint) ?? "none";
    if (hex === "none") return hex;
    if (hex === "#ffffff") return "white";
    const name = this.colours.get(hex) ?? `retick-${this.#palette.get(hex) ?? `tint${this.colours.size}`}`;
    this.colours.set(hex, name);
    const percent = Math.round(100 * opacityOf(element, paint));
    return percent < 100 ? `${name}!${percent}` : name;
  }

  line(element: SVGGraphicsElement): Look {
    if (element.getAttribute("stroke") === "none") return { draw: "draw=none" };
    const zoom = zoomOf(element);
    const dashes = (element.getAttribute("stroke-dasharray")?.match(/[\d.]+/g) ?? []).map(Number);
    const pattern = (dashes.length % 2 ? [...dashes, ...dashes] : dashes).map(
      (length, index) => `${index % 2 ? "off" : "on"} ${this.pt(length * zoom)}`,
    );
    return {
      draw: `draw=${this.colour(element, "stroke")}`,
      width: `line width=${this.pt(lengthOf(element, "stroke-width") * zoom)}`,
      dash: pattern.length > 0 ? `dash pattern=${pattern.join(" ")}` : "solid",
      cap: `line cap=${element.getAttribute("stroke-linecap") === "round" ? "round" : "butt"}`,
    };
  }

  area(element: SVGGraphicsElement): Look {
    const { width, height } = element.getBBox();
    const radius = Math.min(lengthOf(element, "rx"), width / 2, height / 2) * zoomOf(element);
    return {
      ...this.line(element),
      fill: `fill=${element.matches("line") || width * height === 0 ? "none" : this.colour(element, "fill")}`,
      corners: radius > 0 && element.matches("rect") ? `rounded corners=${this.pt(radius)}` : "sharp corners",
    };
  }

  font(text: SVGTextElement) {
    const wanted = fontSizeOf(text) * this.ptPerPixel;
    const size = FONT_SIZES.findLast((each) => each <= wanted + 0.4) ?? 5;
    const family = /mono/i.test(text.getAttribute("font-family") ?? "") ? "\\ttfamily" : "\\sffamily";
    // The usual typewriter font has no bold.
    const weight = lengthOf(text, "font-weight") > 500 && family !== "\\ttfamily" ? "\\bfseries" : "";
    const slant = text.getAttribute("font-style") === "italic" ? "\\slshape" : "";
    return `\\fontsize{${size}}{${rounded(size * 1.22, 1)}}${family}${weight}${slant}`;
  }

  type(text: SVGTextElement): Look {
    return { text: `text=${this.colour(text, "fill")}`, font: `font=${this.font(text)}` };
  }
}
