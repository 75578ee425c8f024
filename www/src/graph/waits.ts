// The folded waits that the user has opened.

import { effect, signal } from "@preact/signals";
import { type Bundle, ticksOf } from "../diagram/drawing";
import { resumed } from "../engine/client";
import { session } from "../engine/session";
import { holderOf } from "../state/stages";
import { stage } from "../state/view";
import { FOLD } from "./excerpt";

/** A wait of up to this many ticks opens into all of them, and a longer one into about half as many shorter waits. */
const MOST_PIECES = 12;

/** The states at which opened waits are split, and those at their ends. */
export const unfolded = signal<number[]>([]);
export const foldWaits = () => {
  if (unfolded.peek().length > 0) unfolded.value = [];
};

// The ids hold for one stage in one worker.
effect(() => {
  session.value;
  stage.value;
  resumed.value;
  foldWaits();
});

/** A round number of ticks, and enough of them to be folded. */
function pieceOf(ticks: number) {
  if (ticks <= MOST_PIECES) return 1;
  const least = Math.max(FOLD, (2 * ticks) / MOST_PIECES);
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

export async function openWait(wait: Bundle) {
  const ticks = ticksOf(wait);
  const within = stage.peek();
  const model = session.peek();
  const piece = pieceOf(ticks);
  // The last piece takes what is left over, which might be too short to be folded.
  const events = Array.from({ length: Math.floor(ticks / piece) - 1 }, () => `tick×${piece}`);
  const { states } = await holderOf(within).ask("timing", { stage: within, source: wait.from, events });
  if (within !== stage.peek() || model !== session.peek()) return;
  unfolded.value = [...unfolded.peek(), ...states.map(({ id }) => id), wait.to];
}
