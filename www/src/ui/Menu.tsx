import type { FunctionComponent } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon } from "./Icon";

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

/** A button that discloses a list of buttons. The list is built each time that it opens. */
export function Menu({ title, items: Items }: { title: string; items: FunctionComponent }) {
  const [isOpen, setOpen] = useState(false);
  const root = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!isOpen) return;
    const buttons = () => [...(root.current?.querySelectorAll<HTMLElement>("button:enabled") ?? [])];
    const close = () => {
      if (root.current?.contains(document.activeElement)) buttons()[0]?.focus();
      setOpen(false);
    };
    const listening = new AbortController();
    const listen = <K extends keyof DocumentEventMap>(
      type: K,
      listener: (event: DocumentEventMap[K]) => void,
    ) => document.addEventListener(type, listener, { signal: listening.signal });
    const closeIfOutside = ({ target }: Event) => root.current?.contains(target as Node) || setOpen(false);
    listen("pointerdown", closeIfOutside);
    listen("focusin", closeIfOutside);
    listen("click", ({ target }) => (target as Element).closest(".menu-item") && close());
    listen("keydown", (event) => {
      const step = STEPS[event.key];
      if (event.key === "Escape") {
        close();
        event.preventDefault();
      } else if (step && !(event.target instanceof HTMLSelectElement)) {
        const all = buttons();
        const focused = all.indexOf(document.activeElement as HTMLElement);
        all.at((focused + step) % all.length)?.focus();
        event.preventDefault();
      }
    });
    return () => listening.abort();
  }, [isOpen]);
  return (
    <div class="menu" ref={root}>
      <button type="button" class="plain" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {title}
        <Icon name="down" />
      </button>
      {isOpen && (
        <div class="menu-list">
          <Items />
        </div>
      )}
    </div>
  );
}

export function MenuItem({
  title,
  note,
  onClick,
  disabled,
}: {
  title: string;
  note?: string;
  onClick: () => unknown;
  disabled?: boolean;
}) {
  return (
    <button type="button" class="menu-item plain" disabled={disabled} onClick={() => onClick()}>
      <span>{title}</span> {note && <span class="quiet">{note}</span>}
    </button>
  );
}
