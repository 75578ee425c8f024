// Named styles, worked out from how the elements of each class look.

/** TikZ options, by the property that each of them sets. */
export type Look = Record<string, string>;

/** One element's wish for a look. It gets the names of its styles once all wishes are known. */
export interface Use {
  /** What it is, such as a state. This names the style that all of its kind start from. */
  kind: string;
  classes: string[];
  look: Look;
  styles: string[];
}

/** What TikZ does anyway needs saying only where a style undoes another. */
const UNSAID = new Set([
  "solid",
  "rectangle",
  "sharp corners",
  "line cap=butt",
  "draw=none",
  "fill=none",
  "double=none",
]);
const isNeutral = (option: string) => UNSAID.has(option) || option === "arrows={->}";

const differing = (wanted: Look, given: Look) =>
  Object.fromEntries(Object.entries(wanted).filter(([property, option]) => given[property] !== option));

export function commonest<T>(values: T[]) {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The neutral option where any element has that, and else what the plainest elements mostly have. */
function baseOf(uses: Use[]): Look {
  const plainest = uses.filter(({ classes }) => classes.length === uses[0]?.classes.length);
  const properties = new Set(plainest.flatMap(({ look }) => Object.keys(look)));
  const optionOf = (property: string) => {
    const among = (some: Use[]) => some.flatMap(({ look }) => look[property] ?? []);
    return among(uses).find(isNeutral) ?? commonest(among(plainest)) ?? "";
  };
  return Object.fromEntries([...properties].map((property) => [property, optionOf(property)]));
}

/**
 * A class gets a style for what it adds to those known so far, so the elements with the fewest classes go first.
 * What the styles of an element's classes leave unsaid gets one more.
 */
function stylesOf(kind: string, all: Use[]) {
  const uses = all.toSorted((a, b) => a.classes.length - b.classes.length);
  const styles = new Map([[kind, baseOf(uses)]]);
  const nameOf = (...classes: string[]) => [...classes, kind].join(" ");
  const isEmpty = (name: string) => Object.keys(styles.get(name) ?? {}).length === 0;
  for (const use of uses) {
    const known = [kind, ...use.classes.map((each) => nameOf(each)).filter((name) => styles.has(name))];
    const rest = differing(use.look, Object.assign({}, ...known.map((name) => styles.get(name))));
    const unknown = use.classes.filter((each) => !styles.has(nameOf(each)));
    if (unknown.length > 0 || Object.keys(rest).length > 0) {
      const stem = nameOf(...(unknown.length > 0 ? unknown : use.classes));
      const isFree = (name: string) => JSON.stringify(styles.get(name) ?? rest) === JSON.stringify(rest);
      let name = stem;
      for (let count = 2; !isFree(name); count++) name = `${stem} ${count}`;
      styles.set(name, rest);
      known.push(name);
    }
    use.styles = known.filter((name) => !isEmpty(name));
  }
  return [...styles].filter(([name]) => !isEmpty(name));
}

/** Gives each use its styles, and returns their definitions. */
export function defineStyles(uses: Use[]) {
  return [...Map.groupBy(uses, ({ kind }) => kind)].flatMap(([kind, own]) =>
    stylesOf(kind, own).map(([name, look]) => {
      const options = Object.values(look).filter((option) => name !== kind || !UNSAID.has(option));
      return `${name}/.style={${options.join(", ")}}`;
    }),
  );
}
