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
