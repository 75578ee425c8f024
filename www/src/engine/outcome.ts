import type { RetickError } from "retick";

export type Failure = Omit<RetickError, "kind"> & {
  kind: RetickError["kind"] | "crash" | "cancelled" | "held";
};
/** Comlink keeps only the message of a thrown error, so failures travel as values. */
export type Outcome<T> = { value: T } | { failure: Failure };

export const plainFailure = (kind: Failure["kind"], message: string): Failure => ({
  kind,
  message,
  diagnostics: [],
  states: null,
});

export function attempt<T>(work: () => T): Outcome<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Error && error.name === "RetickError") {
      const { kind, message, diagnostics, states } = error as Error & RetickError;
      return { failure: { kind, message, diagnostics, states } };
    }
    return { failure: plainFailure("crash", String(error)) };
  }
}
