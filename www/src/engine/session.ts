// Text → checked model → supervisor. Everything else on the page follows these signals.

import { batch, computed, signal } from "@preact/signals";
import type { Counts, Diagnostic, EngineChoice, Outline, Progress, Storage } from "retick";
import { failureOf } from "./channel";
import { FULL, SLIM, slimEngine } from "./client";
import { type Failure, isLimit, plainFailure } from "./outcome";

const DEFAULT_MAX_STATES = 10_000_000;
/** wasm can address 4 GB, and the answers need room beside the supervisor. */
const MAX_BYTES = 3e9;
/** How long a new edit waits for the old work before it ends the worker. */
const PATIENCE_MS = 50;
/** The least that a new question waits for the old ones before it ends the worker. */
const QUESTION_PATIENCE_MS = 1000;
/** wasm memory never shrinks, so after a supervisor this large the worker is replaced. */
const LARGE_STATES = 500_000;

export const ENGINES = ["auto", "explicit", "symbolic", "zones", "diagrams"] as const;

export interface Checked {
  text: string;
  outline: Outline;
}

interface Session extends Checked {
  storage: Storage;
  /** Null on zones, where it comes later. */
  size: Counts | null;
  milliseconds: number;
}

export const text = signal("");
export const maxStates = signal(DEFAULT_MAX_STATES);
export const engineChoice = signal<EngineChoice>("auto");
/** With the text that they are about. */
export const diagnostics = signal<{ text: string; list: Diagnostic[] }>({ text: "", list: [] });
/** The latest text without errors, which `checker` holds. */
export const checked = signal<Checked | null>(null);
export const checkedText = computed(() => checked.value?.text);
/** The model whose supervisor `engine` holds. */
export const session = signal<Session | null>(null);
/** Why there is no session, unless one is on its way. */
export const halted = signal<Failure | null>(null);
/** Counts the times that another model has been opened. */
export const forgotten = signal(0);
export const busy = signal(false);
export const progress = signal<Progress | null>(null);

export const setup = () => ({
  max_states: maxStates.peek(),
  max_bytes: MAX_BYTES,
  engine: engineChoice.peek(),
});
/** Whether the latest supervisor is the symbolic engine's. Its answers stay on show after its session ends. */
export const isSymbolic = signal(false);
export const errors = computed(() => diagnostics.value.list.filter(({ severity }) => severity === "error"));

export const checker = slimEngine({
  // The next question needs a workspace to go to.
  onCrash() {
    const model = checked.peek();
    checked.value = null;
    if (model)
      checker.open(model.text).then(
        () => (checked.value ??= model),
        () => {},
      );
  },
});
export const engine = slimEngine({
  onBusy(isBusy) {
    busy.value = isBusy;
    if (!isBusy) progress.value = null;
  },
  onCrash(failure) {
    const latest = needsFull() ? null : progress.peek();
    halt({ ...failure, states: latest?.total ?? latest?.done ?? null });
  },
});

let latestRun = 0;
let latestSynthesis = 0;
let holdsLarge = false;
/** It holds across edits, until another model is opened. */
let hasOutgrownSlim = false;

/** The full module may be on the symbolic engine, whose progress counts work and not states. */
export const needsFull = () =>
  engineChoice.peek() === "auto" ? hasOutgrownSlim : engineChoice.peek() !== "explicit";

function halt(failure: Failure) {
  batch(() => {
    session.value = null;
    halted.value = failure;
  });
}

/** Drops all that is known of the previous model, so that none of it shows beside another. */
export function forget() {
  hasOutgrownSlim = false;
  batch(() => {
    checked.value = null;
    session.value = null;
    halted.value = null;
    diagnostics.value = { text: "", list: [] };
    forgotten.value++;
  });
}

function stopEverything() {
  latestRun++;
  halt(plainFailure("cancelled", "Cancelled"));
  engine.stop();
}

/** Ends the synthesis or, once there is a supervisor, only the question in hand. */
export function cancel() {
  if (!session.peek()) return stopEverything();
  engine.declineFirst();
  renew();
}

/** The supervisor went with its worker, so it is built again. The answers stay on show meanwhile. */
function renew() {
  const model = session.peek();
  const run = latestRun;
  const isCurrent = () => run === latestRun;
  if (model) synthesize(model, isCurrent).catch((error: unknown) => isCurrent() && fail(failureOf(error)));
}

/** For a new question: work that nobody waits for is ended once it has cost more than starting afresh would. */
export async function makeWay() {
  const model = session.peek();
  if (!model) return;
  const hasEnded = await engine.settles(Math.max(QUESTION_PATIENCE_MS, 2 * model.milliseconds));
  if (!hasEnded && session.peek() === model) renew();
}

function fail(failure: Failure) {
  if (failure.kind === "superseded" || halted.peek()?.kind === "crash") return;
  halt(failure);
  engine.stop();
}

/** Checks the text and, unless told to hold, synthesizes its supervisor, in place of any such work under way. */
export async function recompute({ hold }: { hold?: Promise<boolean> } = {}) {
  const run = ++latestRun;
  const source = text.peek();
  const isCurrent = () => run === latestRun;
  engine.forgetDeclined();
  try {
    engine.start().catch(() => {});
    const { outline, warnings } = await checker.open(source);
    batch(() => {
      checked.value = { text: source, outline };
      diagnostics.value = { text: source, list: warnings };
    });
    const isHeld = await hold;
    if (!isCurrent()) return;
    if (isHeld)
      halt(
        plainFailure(
          "held",
          "Not run: this tab crashed or was closed by force while it worked on this model",
        ),
      );
    else await synthesize({ text: source, outline }, isCurrent);
  } catch (error) {
    const failure = failureOf(error);
    if (!isCurrent()) return;
    if (failure.kind !== "model") return fail(failure);
    diagnostics.value = { text: source, list: failure.diagnostics };
    if (!(await engine.settles(PATIENCE_MS)) && isCurrent()) stopEverything();
  }
}

async function synthesize(model: Checked, isWanted: () => boolean) {
  const serial = ++latestSynthesis;
  const isCurrent = () => isWanted() && serial === latestSynthesis;
  batch(() => {
    session.value = null;
    halted.value = null;
  });
  const mustStop = holdsLarge || !(await engine.settles(PATIENCE_MS));
  if (!isCurrent()) return;
  if (mustStop) engine.stop();
  holdsLarge = false;
  const built = await synthesizeOnEitherBuild(model.text, isCurrent);
  holdsLarge = !built.size || Number(built.size.states) > LARGE_STATES;
  if (!isCurrent()) return;
  batch(() => {
    isSymbolic.value = built.storage.engine === "symbolic";
    session.value = { ...model, ...built };
  });
}

/** The core chooses the engine. The slim module has only one, so under `auto` it hands on what meets a limit. */
async function synthesizeOnEitherBuild(source: string, isCurrent: () => boolean) {
  const started = performance.now();
  const mayHandOn = engineChoice.peek() === "auto" && !hasOutgrownSlim;
  const run = () => {
    engine.runOn(needsFull() ? FULL : SLIM);
    return engine.synthesize(source, setup(), (latest) => {
      if (busy.peek()) progress.value = latest;
    });
  };
  try {
    return await run();
  } catch (error) {
    if (!mayHandOn || !isCurrent() || !isLimit(failureOf(error))) throw error;
  }
  hasOutgrownSlim = true;
  const tried = performance.now() - started;
  const built = await run();
  return { ...built, milliseconds: tried + built.milliseconds };
}
