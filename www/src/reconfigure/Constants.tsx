// A field for each `const`. A change is an edit to the text.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Constant } from "retick";
import { failureOf } from "../engine/channel";
import { checked, checkedText, errors, text } from "../engine/session";
import { applyEdit, draft } from "../state/editor";
import { Button } from "../ui/controls";
import { Prose } from "../ui/Prose";

const MOST_UNFOLDED = 6;
const WHOLE_NUMBER = /^-?\d{1,15}$/;

function Field({ name, value, onRefusal }: Constant & { onRefusal: (reason: string) => void }) {
  const input = useRef<HTMLInputElement>(null);
  const isTyping = useRef(false);
  const [underWay, setUnderWay] = useState(0);
  const isSettled = underWay === 0 && checkedText.value === text.value;
  // The field is the browser's until the model has caught up, so that typing is never overwritten.
  useLayoutEffect(() => {
    if (input.current && !isTyping.current && (isSettled || !input.current.value))
      input.current.value = String(value);
  });

  const edit = () => {
    const typed = input.current?.value ?? "";
    return WHOLE_NUMBER.test(typed) ? ({ edit: "set_constant", name, value: Number(typed) } as const) : null;
  };
  const onInput = () => {
    isTyping.current = true;
    draft.value = edit();
  };
  const endTyping = () => {
    isTyping.current = false;
    draft.value = null;
  };
  const onChange = async () => {
    const change = edit();
    endTyping();
    setUnderWay((count) => count + 1);
    try {
      if (!change) throw new Error("it takes a whole number");
      await applyEdit(change);
      onRefusal("");
    } catch (error) {
      onRefusal(`${name} stays ${value}: ${failureOf(error).message}`);
    }
    setUnderWay((count) => count - 1);
  };
  return (
    <label>
      <span class="mono">{name}</span>{" "}
      <input
        ref={input}
        type="number"
        aria-label={`Constant ${name}`}
        onInput={onInput}
        onChange={onChange}
        onBlur={endTyping}
      />
    </label>
  );
}

export function Constants() {
  const constants = checked.value?.outline.constants ?? [];
  const [isOpen, setOpen] = useState(false);
  const [refusal, setRefusal] = useState({ reason: "", about: "" });
  const onRefusal = (reason: string) => setRefusal({ reason, about: text.peek() });
  const folded = constants.length - MOST_UNFOLDED;
  return (
    <fieldset class="constants" aria-label="Constants" disabled={errors.value.length > 0}>
      <div class="row">
        {(isOpen ? constants : constants.slice(0, MOST_UNFOLDED)).map((constant) => (
          <Field key={constant.name} {...constant} onRefusal={onRefusal} />
        ))}
        {folded > 0 && (
          <Button class="link" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {isOpen ? "Fewer" : `${folded} more`}
          </Button>
        )}
      </div>
      {refusal.reason && refusal.about === text.value && (
        <p class="refusal" role="alert">
          <Prose text={refusal.reason} />.
        </p>
      )}
    </fieldset>
  );
}
