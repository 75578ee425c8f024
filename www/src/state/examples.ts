const files = import.meta.glob<string>("../../../crate/models/*.tdes", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** An example's first line reads `# Title: what it shows.` */
export function headingOf(model: string) {
  const [title = "", ...note] = (/^\s*#+ *(.*)/.exec(model.slice(0, 400))?.[1] ?? "").split(": ");
  return { title, note: note.join(": ") };
}

/** Shortest first, which is also simplest first. */
export const EXAMPLES = Object.values(files)
  .sort((a, b) => a.length - b.length)
  .map((model) => ({ ...headingOf(model), model }));

export const FIRST_EXAMPLE = files["../../../crate/models/small-factory.tdes"] ?? "";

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
