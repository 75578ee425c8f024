// The words of a picture, and how the engine spells them for TeX.

import { runTool } from "../../engine/client";

/** What a text shows, without its tooltip. */
export const wordsOf = (text: Element) =>
  [...text.childNodes].map((child) => (child.nodeName === "title" ? "" : child.textContent)).join("");

/** SVG shows any white space as one space, and an accent as part of its letter. */
const asShown = (text: Element) =>
  wordsOf(text)
    .replace(/[\t\n\r ]+/g, " ")
    .normalize();

export interface Spelling {
  /** The TeX of each text. */
  texts: ReadonlyMap<Element, string>;
  /** Lines that define the macros which those use. */
  definitions: string[];
}

export async function spellingOf(svg: SVGSVGElement): Promise<Spelling> {
  const elements = [...svg.querySelectorAll("text")];
  const { texts, definitions } = await runTool("forTex", elements.map(asShown));
  return { texts: new Map(elements.map((element, place) => [element, texts[place] ?? ""])), definitions };
}
