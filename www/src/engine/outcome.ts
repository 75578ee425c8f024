import type { RetickError } from "retick";

export type Failure = Omit<RetickError, "kind"> & {
  kind:
    | RetickError["kind"]
    | "crash"
    /** The engine could not be started at all. */
    | "unavailable"
    /** By the user. */
    | "cancelled"
    /** By the page, which no longer needs the answer or will ask again. */
    | "superseded"
    /** It may be long, so it waits for the user's word. */
    | "unasked"
    | "held";
  /** Starts work that was cancelled or not yet asked for. */
  start?: () => void;
  /** The part of the question that is at fault, beside which this is shown. */
  field?: "source" | "target";
};
/** Comlink keeps only the message of a thrown error, so failures travel as values. */
export type Outcome<T> = { value: T } | { failure: Failure };

export const plainFailure = (kind: Failure["kind"], message: string): Failure => ({
  kind,
  message,
  diagnostics: [],
  states: null,
  reason: null,
});

export class EngineError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
    if (failure.kind === "cancelled" || failure.kind === "superseded") this.name = "AbortError";
  }
}

export const isLimit = ({ kind }: Failure) => kind === "state_limit" || kind === "memory_limit";

/** Work that needs every state to have a number, such as a table or a projection, on a model past the limit. */
export const needsNumbers = ({ reason }: Failure) => reason === "needs_numbers";

export function attempt<T>(work: () => T): Outcome<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Error && error.name === "RetickError") {
      const { kind, message, diagnostics, states, reason } = error as Error & RetickError;
      return { failure: { kind, message, diagnostics, states, reason } };
    }
    return { failure: plainFailure("crash", String(error)) };
  }
}
