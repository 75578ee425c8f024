// The shades that tell how long a worst case is. The style sheet has a class for each.

/** The darkest shade. The lightest is 0. */
export const HOTTEST = 4;

export const heatClass = (shade: number) => `heat-${shade}`;
