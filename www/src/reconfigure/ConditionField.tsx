// A field of the question that offers names as they are typed, and says below itself what is wrong.

import { useRef, useState } from "preact/hooks";
import type { Completion } from "retick";
import { runTool } from "../engine/client";
import { checked } from "../engine/session";
import { type Field, guaranteed } from "../state/question";
import { Prose } from "../ui/Prose";
import { sentence } from "../ui/words";

const MOST_OFFERS = 8;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

/** What may complete the text before the cursor. Help that fails stays away. */
async function offersAfter(before: string, field: Field, isAsked: boolean) {
  const model = checked.peek();
  if (!model) return null;
  // Only a source may be a trace.
  const events = field === "source" ? model.outline.events.map(({ name }) => name) : undefined;
  return runTool("completeTyped", model.text, before, events, isAsked).catch(() => null);
}

export function Refusal({ field }: { field: Field }) {
  const failure = guaranteed.failure.value;
  return failure?.field === field ? (
    <p id={`${field}-refusal`} class="refusal" aria-live="polite">
      <Prose text={sentence(failure.message)} />
    </p>
  ) : null;
}

interface Props {
  field: Field;
  id?: string;
  "aria-label"?: string;
  placeholder: string;
  title?: string;
  value: string;
  onInput: (text: string) => void;
  onBlur?: () => void;
}

export function ConditionField({ field, onInput, onBlur, ...rest }: Props) {
  const area = useRef<HTMLTextAreaElement>(null);
  const [menu, setMenu] = useState<{ from: number; to: number; offers: Completion[]; active: number }>();

  const offer = async (input: HTMLTextAreaElement, isAsked = false) => {
    const { value, selectionStart: to } = input;
    setMenu(undefined);
    const found = await offersAfter(value.slice(0, to), field, isAsked);
    if (!found || input.value !== value || input !== document.activeElement) return;
    const namesFirst = found.completions.toSorted((a, b) => Number(a.is_keyword) - Number(b.is_keyword));
    const offers = namesFirst.slice(0, MOST_OFFERS);
    if (offers.length > 0) setMenu({ from: found.from, to, offers, active: 0 });
  };
  const accept = (index: number) => {
    if (!area.current || !menu) return;
    area.current.setRangeText(menu.offers[index]?.label ?? "", menu.from, menu.to, "end");
    setMenu(undefined);
    onInput(area.current.value);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const step = STEPS[event.key];
    if (event.isComposing) return;
    if (event.key === " " && event.ctrlKey && area.current) offer(area.current, true);
    else if (menu && step)
      setMenu({ ...menu, active: (menu.active + step + menu.offers.length) % menu.offers.length });
    else if (menu && (event.key === "Enter" || (event.key === "Tab" && !event.shiftKey))) accept(menu.active);
    else if (menu && event.key === "Escape") setMenu(undefined);
    else if (event.key !== "Enter") return setMenu(undefined);
    event.preventDefault();
  };
  const isRefused = guaranteed.failure.value?.field === field;
  return (
    <div class="condition">
      <textarea
        {...rest}
        ref={area}
        class="mono"
        rows={1}
        spellcheck={false}
        autocapitalize="off"
        aria-autocomplete="list"
        aria-controls={menu && `${field}-offers`}
        aria-activedescendant={menu && `${field}-offer-${menu.active}`}
        aria-invalid={isRefused}
        aria-describedby={isRefused ? `${field}-refusal` : undefined}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget }) => {
          onInput(currentTarget.value);
          offer(currentTarget);
        }}
        onBlur={() => {
          setMenu(undefined);
          onBlur?.();
        }}
      />
      {menu && (
        <div id={`${field}-offers`} class="offers" role="listbox" aria-label="Completions">
          {menu.offers.map(({ label, detail }, index) => (
            <div
              key={label}
              id={`${field}-offer-${index}`}
              role="option"
              tabIndex={-1}
              aria-selected={index === menu.active}
              onMouseDown={(event) => {
                // The field keeps the focus.
                event.preventDefault();
                accept(index);
              }}
            >
              <span class="mono">{label}</span> <span class="quiet">{detail}</span>
            </div>
          ))}
        </div>
      )}
    </div>
  );
}
