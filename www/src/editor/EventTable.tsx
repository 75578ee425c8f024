// Bounds and flags as a table. Each change is an edit to the text.

import { useRef, useState } from "preact/hooks";
import type { Edit, Event } from "retick";
import { failureOf } from "../engine/channel";
import { checked, errors, text } from "../engine/session";
import { boundsAsTyped, boundsFrom, plainEvent } from "../parts/bounds";
import { askToRename } from "../parts/rename";
import { applyEdit, draft } from "../state/editor";
import { Button } from "../ui/controls";
import { askForName } from "../ui/Dialog";
import { IconButton } from "../ui/Icon";
import { Prose } from "../ui/Prose";

const PAGE = 100;

const setEvent = (event: Event): Edit => ({ edit: "set_events", events: [event] });

/** What a row's cells say, or with `only`, what that one cell changes. */
function read(row: HTMLElement, event: Event, only?: EventTarget | null): Edit {
  const [lower, upper, prohibitible, forcible, note] = row.querySelectorAll("input");
  const counts = (input?: HTMLInputElement): input is HTMLInputElement => !only || input === only;
  const hasBounds = counts(lower) || counts(upper);
  return setEvent({
    ...event,
    ...(hasBounds && { bounds: boundsFrom(lower?.value.trim() ?? "", upper?.value.trim() ?? "") }),
    ...(counts(prohibitible) && { prohibitible: prohibitible.checked }),
    ...(counts(forcible) && { forcible: forcible.checked }),
    ...(counts(note) && { description: note.value }),
  });
}

function Row({ event }: { event: Event }) {
  const { name, description } = event;
  const { lower, upper } = boundsAsTyped(event);
  // What was typed stays when it is refused, since the next cell may be about to mend it.
  const [refusal, setRefusal] = useState("");
  const [underWay, setUnderWay] = useState(0);
  const typedIn = useRef<EventTarget | null>(null);
  /** The event with every change that has been accepted, which the outline shows a moment later. */
  const accepted = useRef(event);
  const isSettled = underWay === 0 && checked.value?.text === text.value;
  if (isSettled) accepted.current = event;

  const apply = async (makeEdit: () => Edit) => {
    const edit = makeEdit();
    await applyEdit(edit);
    if (edit.edit === "set_events") accepted.current = edit.events[0] ?? event;
  };
  const attempt = async (edit: () => Edit, lesser?: () => Edit) => {
    setUnderWay((count) => count + 1);
    try {
      await apply(edit);
      setRefusal("");
    } catch (error) {
      setRefusal(failureOf(error).message);
      if (lesser) await apply(lesser).catch(() => {});
    }
    setUnderWay((count) => count - 1);
  };
  const endTyping = () => {
    typedIn.current = null;
    draft.value = null;
  };
  const onInput = ({ currentTarget, target }: globalThis.Event) => {
    typedIn.current = target;
    try {
      draft.value = read(currentTarget as HTMLElement, accepted.current, target);
    } catch {
      draft.value = null;
    }
  };
  // The row is read whole, since one cell may mend another. Failing that, a cell at fault must not hold up this one.
  const onChange = ({ currentTarget, target }: globalThis.Event) => {
    const row = currentTarget as HTMLElement;
    endTyping();
    attempt(
      () => read(row, event),
      () => read(row, accepted.current, target),
    );
  };
  // A cell is the browser's until the model has caught up and changes it, so that typing is never overwritten.
  const cell = (label: string, value: string | boolean, look = "bound") => {
    const fill = (input: HTMLInputElement | null) => {
      if (!input || input.dataset.filled === String(value)) return;
      if (input.dataset.filled !== undefined && (!isSettled || input === typedIn.current)) return;
      input.dataset.filled = String(value);
      Object.assign(input, typeof value === "string" ? { value } : { checked: value });
      // As after Tab, so that typing replaces it.
      if (input === document.activeElement && typeof value === "string") input.select();
    };
    const kind = typeof value === "string" ? { class: look } : { type: "checkbox" as const };
    return (
      <td>
        <input ref={fill} aria-label={`${label} of ${name}`} {...kind} />
      </td>
    );
  };
  return (
    <>
      <tr onInput={onInput} onChange={onChange} onFocusOut={endTyping}>
        <th scope="row">
          <Button class="link mono" title="Rename" onClick={() => askToRename({ kind: "event", name })}>
            {name}
          </Button>
        </th>
        {cell("Lower bound", lower)}
        {cell("Upper bound", upper)}
        {cell("Prohibitible flag", event.prohibitible)}
        {cell("Forcible flag", event.forcible)}
        {cell("Description", description, "description")}
        <td>
          <IconButton
            icon="close"
            label={`Delete event ${name}`}
            class="plain"
            onClick={() => attempt(() => ({ edit: "remove_event", name }))}
          />
        </td>
      </tr>
      {refusal && (
        <tr>
          <td colSpan={7}>
            <p class="callout bad" role="alert">
              Not applied: <Prose text={refusal} />.
            </p>
          </td>
        </tr>
      )}
    </>
  );
}

function addEvent(events: Event[]) {
  const onSubmit = async (name: string) => {
    if (events.some((event) => event.name === name)) throw new Error(`the name \`${name}\` is taken`);
    await applyEdit(setEvent(plainEvent(name)));
  };
  askForName({ title: "Add an event", action: "Add", onSubmit });
}

export function EventTable() {
  const events = checked.value?.outline.events ?? [];
  const [shown, setShown] = useState(PAGE);
  return (
    <fieldset class="event-table stack" aria-label="Events" disabled={errors.value.length > 0}>
      {errors.value.length > 0 && <p class="callout bad">Mend the errors in the text to edit here.</p>}
      <table>
        <thead>
          <tr>
            <th>Event</th>
            <th>Lower</th>
            <th>Upper</th>
            <th title="Prohibitible: the supervisor can disable it">Prohib.</th>
            <th title="Forcible: the supervisor can make it happen">Forcib.</th>
            <th colSpan={2}>Description</th>
          </tr>
        </thead>
        <tbody>
          {events.slice(0, shown).map((event) => (
            <Row key={event.name} event={event} />
          ))}
        </tbody>
      </table>
      <div class="row">
        {events.length > shown && <Button onClick={() => setShown(shown + PAGE)}>Show more events</Button>}
        <Button onClick={() => addEvent(events)}>Add event</Button>
      </div>
      <p class="quiet">
        Bounds are in ticks; an event with none may occur at any time. Only an event with no upper bound (inf)
        can be prohibitible.
      </p>
    </fieldset>
  );
}
