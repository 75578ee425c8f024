// States by what they are. The engine writes the conditions, such as `M1 is busy and elapsed(done1) = 3`.

import type { Symbol as Named, State } from "retick";
import { failureOf } from "../engine/channel";
import { EngineError } from "../engine/outcome";
import { isSpelling, quoted } from "../ui/words";

/** The condition that every state meets. */
export const ANYWHERE = "true";

/** What stands for a state where room is short. Its `id` is only a handle: nothing else may print it. */
export const stateNumber = ({ id }: State) => String(id);
export const stateTitle = (state: State) => `state ${stateNumber(state)}`;

const NAME = "`(?:[^`]|``)*`|[^\\s()`]+";
const PART = new RegExp(`(${NAME}) is (${NAME})|elapsed\\((${NAME})\\)`, "g");

/** The words that find a state's locations in the table. */
export const locationWords = (condition: string) =>
  [...condition.matchAll(PART)].flatMap(([, block, state]) => (block ? [block, state] : [])).join(" ");

export const withRenamed = (condition: string, symbol: Named, name: string) =>
  condition.replace(PART, (part, block = "", state = "", event = "") => {
    if (symbol.kind === "event") return isSpelling(event, symbol.name) ? `elapsed(${quoted(name)})` : part;
    if (symbol.kind === "block") return isSpelling(block, symbol.name) ? `${quoted(name)} is ${state}` : part;
    return isSpelling(block, symbol.block) && isSpelling(state, symbol.name)
      ? `${block} is ${quoted(name)}`
      : part;
  });

/** For `catch`: turns the engine's refusal of a remembered state into words about that state. */
export const gone = (what: string) => (error: unknown) => {
  const failure = failureOf(error);
  const message = `${what} no longer exists: ${failure.message}`;
  return Promise.reject(failure.kind === "input" ? new EngineError({ ...failure, message }) : error);
};
