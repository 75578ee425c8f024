import { signal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon } from "./Icon";
import { Prose } from "./Prose";
import { messageOf, sentence } from "./words";

/** The dialog that is open. */
export const dialog = signal<VNode | null>(null);

export function closeDialog() {
  document.querySelector("dialog")?.close();
  dialog.value = null;
}

export function Dialog({
  title,
  wide,
  children,
}: {
  title: string;
  wide?: boolean;
  children: ComponentChildren;
}) {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    element.current?.showModal();
    const field = element.current?.querySelector<HTMLInputElement | HTMLTextAreaElement>("[data-first]");
    field?.focus();
    field?.select();
  }, []);
  return (
    <dialog ref={element} class={wide ? "wide" : ""} aria-label={title} onCancel={closeDialog}>
      <header class="row">
        <h2 class="spacer">{title}</h2>
        <button type="button" class="square plain" aria-label="Close" onClick={closeDialog}>
          <Icon name="close" />
        </button>
      </header>
      <div class="stack">{children}</div>
    </dialog>
  );
}

interface FormProps {
  title: string;
  action: string;
  wide?: boolean;
  /** If this fails, the dialog stays open and says why. */
  onSubmit: (fields: FormData) => Promise<unknown>;
  children: ComponentChildren;
}

export function FormDialog({ action, onSubmit, children, ...frame }: FormProps) {
  const [error, setError] = useState("");
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget as HTMLFormElement);
    onSubmit(fields).then(closeDialog, (thrown: unknown) => setError(messageOf(thrown)));
  };
  return (
    <Dialog {...frame}>
      <form class="stack" onSubmit={submit}>
        {children}
        {error && (
          <p class="callout bad" role="alert">
            <Prose text={sentence(error)} />
          </p>
        )}
        <div class="row">
          <span class="spacer" />
          <button type="button" onClick={closeDialog}>
            Cancel
          </button>
          <button type="submit" class="primary">
            {action}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

interface NameRequest {
  title: string;
  action: string;
  label?: string;
  initial?: string;
  suggestions?: string[];
  onSubmit: (name: string) => Promise<unknown>;
}

export function askForName({
  label = "Name",
  initial = "",
  suggestions = [],
  onSubmit,
  ...frame
}: NameRequest) {
  dialog.value = (
    <FormDialog {...frame} onSubmit={(fields) => onSubmit(String(fields.get("name")).trim())}>
      <label class="field">
        {label}
        <input
          name="name"
          defaultValue={initial}
          list="suggestions"
          autocomplete="off"
          autocapitalize="off"
          required
          data-first
        />
      </label>
      <datalist id="suggestions">
        {suggestions.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </FormDialog>
  );
}
