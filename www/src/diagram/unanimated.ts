// What d3-zoom imports from d3-transition and d3-interpolate. The build puts this file in their place: no zoom
// here is animated, and the first screen would load both, with their colours and easings.

import { selection } from "d3-selection";

/** There is never a transition to end. */
export function interrupt() {}

selection.prototype.interrupt = function (this: unknown) {
  return this;
};

export function interpolateZoom(): never {
  throw new Error("an animated zoom needs d3-transition, which vite.config.ts leaves out");
}
