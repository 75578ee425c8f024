export { default as FIRST_EXAMPLE } from "../../../crate/models/small-factory.tdes?raw";

/** An example's first line reads `# Title: what it shows.` */
export function headingOf(model: string) {
  const [title = "", ...note] = (/^\s*#+ *(.*)/.exec(model.slice(0, 400))?.[1] ?? "").split(": ");
  return { title, note: note.join(": ") };
}

export const STARTER = `# My model
event start  [1, inf] prohibitible forcible
event finish [2, 4]

plant Machine {
  initial idle
  marked idle
  idle -> busy : start
  busy -> idle : finish
}

problem next_job {
  after tick, start
  event start
}
`;
