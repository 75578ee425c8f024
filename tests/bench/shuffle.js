// A model with its events, and its blocks, declared in a seeded random order.

const EVENT = /^event ((?:[\w.]+, )*[\w.]+)(.*)\n/gm;
const BLOCK = /^(?:plant|spec|reconfiguration) [^{]*\{[^}]*\}\n?/gm;

/** For models that are written out, with no loops or templates. */
export function shuffled(text, seed) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state;
  };
  const mixed = (parts) =>
    parts
      .map((part) => [random(), part])
      .sort(([a], [b]) => a - b)
      .map(([, part]) => part);
  const events = [...text.matchAll(EVENT)].flatMap(([, names, rest]) =>
    names.split(", ").map((name) => `event ${name}${rest}`),
  );
  const rest = text.replace(EVENT, "").replace(BLOCK, "").replace(/#.*/g, "").trim();
  if (rest) throw new Error(`only events and blocks can be shuffled, and not: ${rest.split("\n")[0]}`);
  return `${[...mixed(events), ...mixed(text.match(BLOCK))].join("\n")}\n`;
}
