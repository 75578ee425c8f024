/** The engine gives a count that may be of any size as a string of digits. */
type Amount = number | string;

const MOST_IN_FULL = 10n ** 15n;

export const inFull = (count: Amount) =>
  (typeof count === "string" ? BigInt(count) : count).toLocaleString("en-US");

/** In full digits up to 10^15, and beyond that as 2.97 × 10^21. */
export function grouped(count: Amount) {
  if (typeof count === "number" || BigInt(count) <= MOST_IN_FULL) return inFull(count);
  const [leading, carry] = Number(`${count[0]}.${count.slice(1)}`)
    .toExponential(2)
    .split("e");
  return `${leading} × 10^${count.length - 1 + Number(carry)}`;
}

export const counted = (count: Amount, noun: string, spell = grouped) =>
  `${spell(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;

const startsWithFile = (message: string) => /^[^`:]+\.\w+(:|, line)/.test(message);

/** An engine message as a sentence. */
export const sentence = (message: string) =>
  (startsWithFile(message) ? message : message.charAt(0).toUpperCase() + message.slice(1)) +
  (/[.?!]$/.test(message) ? "" : ".");

export const shortened = (text: string, most: number) =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

const inBackticks = (name: string) => `\`${name.replaceAll("`", "``")}\``;

/** A name as the model language and traces spell it. */
export const quoted = (name: string) => (/^[\p{L}\p{N}_.']+$/u.test(name) ? name : inBackticks(name));

export const isSpelling = (word: string, name: string) => word === name || word === inBackticks(name);

export const withEventRenamed = (typed: string, old: string, name: string) =>
  typed.replace(/`(?:[^`]|``)*`|[^\s,]+/g, (word) => (isSpelling(word, old) ? quoted(name) : word));

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** The name that is being typed at the end of a text. */
export const LAST_WORD = /[\p{L}\p{N}\p{M}_.']*$/u;
