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

const differing = (wanted: Look, given: Look) =>
  Object.fromEntries(Object.entries(wanted).filter(([property, option]) => given[property] !== option));

export function commonest<T>(values: T[]) {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** What the elements with the fewest classes mostly have. */
function baseOf(uses: Use[]): Look {
  const fewest = Math.min(...new Set(uses.map(({ classes }) => classes.length)));
  const plain = uses.filter(({ classes }) => classes.length === fewest);
  const option = (property: string) => commonest(plain.map(({ look }) => look[property])) ?? "";
  return Object.fromEntries(
    Object.keys(plain[0]?.look ?? {}).map((property) => [property, option(property)]),
  );
}

/**
 * A class gets a style for what it adds to those known so far, so the elements with the fewest classes go first.
 * What the styles of an element's classes leave unsaid gets one more.
 */
function stylesOf(kind: string, uses: Use[]) {
  const styles = new Map([[kind, baseOf(uses)]]);
  const nameOf = (classes: string[]) => [...classes, kind].join(" ");
  const solved = new Map<string, string[]>();
  const solve = ({ classes, look }: Use) => {
    const known = [kind, ...classes.map((each) => nameOf([each])).filter((name) => styles.has(name))];
    const rest = differing(look, Object.assign({}, ...known.map((name) => styles.get(name))));
    const unknown = classes.filter((each) => !styles.has(nameOf([each])));
    if (unknown.length === 0 && Object.keys(rest).length === 0) return known;
    const stem = nameOf(unknown.length > 0 ? unknown : classes);
    let name = stem;
    for (let count = 2; styles.has(name) && !isSame(styles.get(name), rest); count++)
      name = `${stem} ${count}`;
    styles.set(name, rest);
    return [...known, name];
  };
  for (const use of uses.toSorted((a, b) => a.classes.length - b.classes.length)) {
    const key = JSON.stringify([use.classes, use.look]);
    use.styles = solved.get(key) ?? solve(use);
    solved.set(key, use.styles);
  }
  return styles;
}

const isSame = (a: Look | undefined, b: Look) => JSON.stringify(a) === JSON.stringify(b);

/** Gives each use its styles, and returns their definitions. */
export function defineStyles(uses: Use[]) {
  return [...Map.groupBy(uses, ({ kind }) => kind)].flatMap(([kind, own]) =>
    [...stylesOf(kind, own)].map(([name, look]) => {
      const options = Object.values(look).filter((option) => name !== kind || !USUAL.has(option));
      return `${name}/.style={${options.join(", ")}}`;
    }),
  );
}

/** What TikZ does anyway needs saying only where a style undoes another. */
const USUAL = new Set([
  "solid",
  "rectangle",
  "sharp corners",
  "line cap=butt",
  "draw=none",
  "fill=none",
  "double=none",
  "opacity=1",
  "anchor=center",
]);
