// The steps of a run, with waits folded.

/** One event, or a wait of equal ticks. */
export interface Repeated {
  event: string;
  times: number;
}

export interface Move extends Repeated {
  reason: string;
}

/** As an entry of the `events` that the engine takes. */
export const spelt = ({ event, times }: Repeated) => (times > 1 ? `${event}×${times}` : event);

/** What an entry of the engine's `events` stands for. */
export function repeated(entry: string): Repeated {
  const times = /^tick×(\d+)$/.exec(entry)?.[1];
  return times ? { event: "tick", times: Number(times) } : { event: entry, times: 1 };
}
