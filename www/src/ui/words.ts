export const grouped = (count: number) => count.toLocaleString("en-US");

export const counted = (count: number, noun: string) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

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

export const trace = (events: readonly string[]) => events.map(quoted).join(" ");

export const isSpelling = (word: string, name: string) => word === name || word === inBackticks(name);

export const withEventRenamed = (typed: string, old: string, name: string) =>
  typed.replace(/`(?:[^`]|``)*`|[^\s,]+/g, (word) => (isSpelling(word, old) ? quoted(name) : word));

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** The name that is being typed at the end of a text. */
export const LAST_WORD = /[\p{L}\p{N}\p{M}_.']*$/u;
