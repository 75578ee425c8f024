import { signal } from "@preact/signals";
import { Button } from "./controls";
import { IconButton } from "./Icon";
import { Prose } from "./Prose";
import { messageOf, sentence, withFullStop } from "./words";

interface Notice {
  message: string;
  action?: { title: string; run: () => unknown };
}

const notices = signal<Notice[]>([]);

export function dismiss(message: string) {
  notices.value = notices.peek().filter((notice) => notice.message !== message);
}

/** A notice with no action is about one deed, and would mislead after the next. */
export function clearNotices() {
  notices.value = notices.peek().filter(({ action }) => action);
}

export function notify(message: string, action?: Notice["action"]) {
  dismiss(message);
  if (!action) clearNotices();
  notices.value = [...notices.peek(), { message, action }];
}

/** Errors that a notice of their own has told of. */
export const explained = new WeakSet<Error>();

/** Its message starts with the name of a file, whose first letter must stay as it is. */
export class FileError extends Error {}

/** Work that was cancelled needs no notice. */
export function notifyOfError(error: unknown) {
  if (error instanceof Error && (error.name === "AbortError" || explained.has(error))) return;
  notify(error instanceof FileError ? withFullStop(error.message) : sentence(messageOf(error)));
}

export function Notices() {
  return (
    <div class="notices">
      {notices.value.map(({ message, action }) => (
        <div key={message} class="callout bad row" role="alert">
          <p class="spacer">
            <Prose text={message} />
          </p>
          {action && <Button onClick={action.run}>{action.title}</Button>}
          <IconButton icon="close" label="Dismiss" class="plain" onClick={() => dismiss(message)} />
        </div>
      ))}
    </div>
  );
}
