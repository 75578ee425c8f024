export const count = (number) => Math.round(number).toLocaleString("en-US");
export const time = (seconds) =>
  seconds < 1 ? `${(seconds * 1000).toPrecision(3)} ms` : `${seconds.toPrecision(3)} s`;

export const judged = (text, isMet) => (isMet ? text : `${text} (missed)`);

export function table(title, header, rows) {
  if (rows.length === 0) return;
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(
    [`\n${title}\n`, line(header), `${"|---".repeat(header.length)}|`, ...rows.map(line)].join("\n"),
  );
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
