// States by what they are. The engine writes the conditions, such as `M1 is busy and elapsed(done1) = 3`.

import type { Symbol as Named, State } from "retick";
import { failureOf } from "../engine/channel";
import { EngineError } from "../engine/outcome";
import { isSymbolic } from "../engine/session";
import { isSpelling, quoted } from "../ui/words";

/** The condition that every state meets. */
export const ANYWHERE = "true";

/** The symbolic engine's ids start here, but for the initial state's, which is 0 on both engines. */
export const FIRST_HANDLE = 2 ** 30;

export const hasNumber = ({ id, condition }: State) =>
  id === 0 ? !(condition && isSymbolic.value) : id < FIRST_HANDLE;

/** What stands for a state where room is short, if it has a number. Its `id` may be only a handle. */
export const stateNumber = (state: State) => (hasNumber(state) ? String(state.id) : "");
export const stateTitle = (state: State, unnumbered = "this state") =>
  hasNumber(state) ? `state ${state.id}` : unnumbered;

const NAME = "`(?:[^`]|``)*`|[^\\s()`=<>!&|+*/%,≤≥≠-]+";
const PART = new RegExp(`(${NAME})(\\s+is\\s+(?:not\\s+)?)(${NAME})|elapsed\\((${NAME})\\)|${NAME}`, "g");

/** The words that find a state's locations in the table. */
export const locationWords = (condition: string) =>
  [...condition.matchAll(PART)].flatMap(([, block, , state]) => (block ? [block, state] : [])).join(" ");

/** A name that stands by itself in a condition: a variable, a constant or a `let`. */
function renamedValue(word: string, symbol: Named, name: string) {
  const plain = word.replace(/^`(.*)`$/, (_, inner: string) => inner.replaceAll("``", "`"));
  if (symbol.kind === "variable")
    return plain === `${symbol.block}.${symbol.name}` ? quoted(`${symbol.block}.${name}`) : word;
  if (symbol.kind === "block") {
    const dot = plain.lastIndexOf(".");
    return dot > 0 && plain.slice(0, dot) === symbol.name ? quoted(name + plain.slice(dot)) : word;
  }
  return (symbol.kind === "constant" || symbol.kind === "let") && plain === symbol.name ? quoted(name) : word;
}

export const withRenamed = (condition: string, symbol: Named, name: string) =>
  condition.replace(PART, (part, block = "", is = "", state = "", event = "") => {
    if (event)
      return symbol.kind === "event" && isSpelling(event, symbol.name) ? `elapsed(${quoted(name)})` : part;
    if (!block) return renamedValue(part, symbol, name);
    if (symbol.kind === "block" && isSpelling(block, symbol.name)) return quoted(name) + is + state;
    const isState =
      symbol.kind === "state" && isSpelling(block, symbol.block) && isSpelling(state, symbol.name);
    return isState ? block + is + quoted(name) : part;
  });

/** For `catch`: turns the engine's refusal of a remembered state into words about that state. */
export const gone = (what: string) => (error: unknown) => {
  const failure = failureOf(error);
  const message = `${what} no longer exists: ${failure.message}`;
  return Promise.reject(failure.kind === "input" ? new EngineError({ ...failure, message }) : error);
};

/** Where each block is and what each variable holds, by the names that a condition gives them. */
export const partsOf = ({ locations, variables }: State) => [
  ...locations.map(({ block, state }) => ({ name: block, sign: " ", value: state })),
  ...variables.map(({ block, name, value }) => ({
    name: `${block}.${name}`,
    sign: " = ",
    value: String(value),
  })),
];
