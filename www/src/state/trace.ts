// Runs as the engine and the From field spell them, with waits folded.

import { quoted } from "../ui/words";

/** One event, or a wait of equal ticks. */
export interface Move {
  event: string;
  times: number;
  reason: string;
}

type Repeated = Pick<Move, "event" | "times">;

const LONGEST_SPELT_WAIT = 3;

export const spelt = ({ event, times }: Repeated) => (times > 1 ? `${event}×${times}` : event);

/** `tick start tick*120 done`, as one would type it. */
export function foldedTrace(moves: Repeated[]) {
  const joined: Repeated[] = [];
  for (const { event, times } of moves) {
    const last = joined.at(-1);
    if (event === "tick" && last?.event === "tick") last.times += times;
    else joined.push({ event: quoted(event), times });
  }
  return joined
    .flatMap((each) =>
      each.times > LONGEST_SPELT_WAIT ? `tick*${each.times}` : Array(each.times).fill(each.event),
    )
    .join(" ");
}
