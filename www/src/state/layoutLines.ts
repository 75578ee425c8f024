// Where the model ends, and the comment lines with the places of its states begin.

export const LAYOUT = "# layout ";

/** The engine is spared the layout lines that end a document, so moving a state starts no work. */
export function withoutLayout(whole: string) {
  let kept = whole.length;
  for (let end = kept; end > 0; ) {
    const lineEnd = whole.lastIndexOf("\n", end - 1);
    const line = whole.slice(lineEnd + 1, end);
    if (lineEnd >= 0 && line.startsWith(LAYOUT)) kept = lineEnd;
    else if (line.trim()) break;
    end = lineEnd;
  }
  return whole.slice(0, kept);
}
