// Colours only. What the text means is for the engine to say.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

interface Line {
  /** The keyword that began the statement, or "->" in a transition. */
  statement: string;
  inEvents: boolean;
  inBlock: boolean;
}

const NAME = /^(`([^`]|``)*`?|[\p{L}\p{N}\p{M}_.'’]+)/u;
const ARROW = /[-–—−]>|→/;
const HEADINGS = /^(plant|reconfiguration|spec|problem)$/;
const KEYWORDS =
  /^(event|plant|reconfiguration|spec|problem|initial|marked|alphabet|states|after|from|to|forcing)$/;
const FLAGS = /^(prohibitible|controllable|uncontrollable|forcible)$/;

function nameStyle(word: string, stream: StringStream, line: Line) {
  if (!line.statement) {
    const isTransition = ARROW.test(stream.string.slice(stream.pos).split(/[#"“]/)[0] ?? "");
    line.statement = isTransition ? "->" : word;
    line.inEvents = !isTransition && /^(event|after|alphabet)$/.test(word);
    if (!isTransition && KEYWORDS.test(word)) return "keyword";
  }
  if (HEADINGS.test(line.statement)) return "className";
  if (line.statement === "[") return "number";
  if (line.statement === "event" && FLAGS.test(word)) return "modifier";
  if (line.inEvents) return word === "tick" ? "number" : "labelName";
  return null;
}

function token(stream: StringStream, line: Line) {
  if (stream.sol()) Object.assign(line, { statement: "", inEvents: false });
  if (stream.eatSpace()) return null;
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(/^["“„]([^"”\\]|\\.)*["”]?/)) return "string";
  if (stream.match(NAME)) return nameStyle(stream.current().toLowerCase(), stream, line);
  const mark = stream.next();
  if (mark === ":" && line.statement === "->") line.inEvents = true;
  if (mark === "[") line.statement = "[";
  if (mark === "]" || mark === ")") line.statement = "event";
  if (mark === "{" || mark === "}") Object.assign(line, { statement: "", inBlock: mark === "{" });
  return mark === "∞" ? "number" : "punctuation";
}

export const language = [
  StreamLanguage.define<Line>({
    name: "tdes",
    startState: () => ({ statement: "", inEvents: false, inBlock: false }),
    token,
    indent: (line, after, context) => (line.inBlock && !after.startsWith("}") ? context.unit : 0),
    languageData: {
      commentTokens: { line: "#" },
      indentOnInput: /^\s*\}$/,
      wordChars: ".'",
    },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, class: "code-keyword" },
      { tag: tags.modifier, class: "code-flag" },
      { tag: tags.className, class: "code-block" },
      { tag: tags.labelName, class: "code-event" },
      { tag: tags.number, class: "code-time" },
      { tag: tags.string, class: "code-string" },
      { tag: [tags.comment, tags.punctuation], class: "code-quiet" },
    ]),
  ),
];
