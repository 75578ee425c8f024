export { default as FIRST_EXAMPLE } from "../../../crate/models/small-factory.tdes?raw";

/** An example's first line reads `# Title: what it shows.` */
export function headingOf(model: string) {
  const [title = "", ...note] = (/^\s*#+ *(.*)/.exec(model.slice(0, 400))?.[1] ?? "").split(": ");
  return { title, note: note.join(": ") };
}

export const BLANK_NAME = "Machine";
/** The least that makes a sound model: a plant with no states yet. */
export const BLANK_PLANT = `plant ${BLANK_NAME} {\n  marked *\n}\n`;
