// An event's bounds, as they are typed and shown.

import type { Event } from "retick";

function bound(typed: string) {
  if (!/^\d{1,9}$/.test(typed)) throw new Error(`\`${typed}\` is not a whole number of ticks`);
  return Number(typed);
}

/** An empty upper bound is infinite, and with both empty the event has no bounds. */
export function boundsFrom(lower: string, upper: string): Event["bounds"] {
  if (!lower && !upper) return null;
  return { lower: bound(lower || "0"), upper: /^(|inf|infinity|∞)$/i.test(upper) ? null : bound(upper) };
}

export const boundsAsTyped = ({ bounds }: Event) => ({
  lower: bounds ? String(bounds.lower) : "",
  upper: bounds ? String(bounds.upper ?? "inf") : "",
});

export const interval = (bounds: Event["bounds"] | undefined) =>
  bounds ? `[${bounds.lower}, ${bounds.upper ?? "∞"}]` : "";

/** What the engine declares for a name that it has not met. */
export const plainEvent = (name: string): Event => ({
  name,
  bounds: null,
  prohibitible: false,
  forcible: false,
  description: "",
});
