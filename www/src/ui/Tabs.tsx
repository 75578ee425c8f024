import type { ComponentChildren } from "preact";

interface Props<T> {
  label: string;
  options: readonly (readonly [value: T, title: ComponentChildren])[];
  value: T;
  onChange: (value: T) => void;
  class?: string;
}

const STEPS: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1 };

/** One tab stop; the arrow keys move along it, and Enter chooses. */
export function Tabs<T extends string | number>({
  label,
  options,
  value,
  onChange,
  class: look = "tabs",
}: Props<T>) {
  const onKeyDown = (event: KeyboardEvent, index: number) => {
    const step = STEPS[event.key];
    const tabs = (event.currentTarget as HTMLElement).parentElement?.querySelectorAll("button");
    if (step) tabs?.[(index + step + tabs.length) % tabs.length]?.focus();
  };
  const stop = Math.max(
    0,
    options.findIndex(([each]) => each === value),
  );
  return (
    <div class={look} role="tablist" aria-label={label}>
      {options.map(([each, title], index) => (
        <button
          key={each}
          type="button"
          role="tab"
          aria-selected={each === value}
          tabIndex={index === stop ? 0 : -1}
          onClick={() => onChange(each)}
          onKeyDown={(event) => onKeyDown(event, index)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}
