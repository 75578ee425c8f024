import { useState } from "preact/hooks";
import type { Question, State } from "retick";
import { checked } from "../engine/session";
import { Meaning, StateLink } from "../parts/StateName";
import { ANYWHERE, stateNumber, stateTitle } from "../state/conditions";
import { ask, askFor, askFrom, askSaved, guaranteed, isPosed, question } from "../state/question";
import { Button, Checkbox, Select } from "../ui/controls";

/** Stand for the choices that are not events. No event's name is empty or has a line end. */
const NO_TARGET = "";
const A_STATE = "\n";

const ANY_STATE = "any state";

function sourceFrom(text: string): Question {
  const number = /^\s*state\s+(\d{1,9})\s*$/i.exec(text)?.[1];
  if (number) return { from: Number(number) };
  return text.trim().toLowerCase() === ANY_STATE ? { where: ANYWHERE } : { after: text };
}

function sourceInWords({ after, from, where }: Required<Question>, source?: State) {
  if (where === null) return from === null ? after : `state ${from}`;
  if (where === ANYWHERE) return ANY_STATE;
  return source && guaranteed.answer.value?.question.where === where ? stateTitle(source) : where;
}

function Source() {
  const source = guaranteed.answer.value?.source;
  const isAnywhere = question.value.where === ANYWHERE;
  // Kept as typed while the field has focus, so that "state 01" is not tidied under the cursor.
  const [typed, setTyped] = useState<string | null>(null);
  const onInput = (text: string) => {
    setTyped(text);
    askFrom(sourceFrom(text));
  };
  return (
    <>
      <label for="source">From</label>
      <div>
        <textarea
          id="source"
          class="mono"
          rows={1}
          value={typed ?? sourceInWords(question.value, source)}
          placeholder="the start, or type events so far"
          title='The events so far, such as "start tick tick", or a state, such as "state 12". You can also click a state in the graph.'
          spellcheck={false}
          autocapitalize="off"
          onInput={(event) => onInput(event.currentTarget.value)}
          onBlur={() => setTyped(null)}
        />
        {source && (
          <p class="quiet">
            <Meaning state={source} /> <StateLink state={source} />
          </p>
        )}
        <Checkbox checked={isAnywhere} onChange={(isOn) => askFrom(isOn ? { where: ANYWHERE } : {})}>
          any state: the worst case
        </Checkbox>
      </div>
    </>
  );
}

function TargetNumber() {
  const target = guaranteed.answer.value?.target;
  const [typed, setTyped] = useState<string | null>(null);
  const onInput = (text: string) => {
    setTyped(text);
    if (/^\d{1,9}$/.test(text)) askFor({ to: Number(text) });
  };
  return (
    <input
      type="number"
      min={0}
      aria-label="Target state"
      value={typed ?? question.value.to ?? (target ? stateNumber(target) : "")}
      onInput={(event) => onInput(event.currentTarget.value)}
      onBlur={() => setTyped(null)}
    />
  );
}

function Target() {
  const { event, to, reach } = question.value;
  const isState = to !== null || reach !== null;
  const { events = [], reconfiguration_events: switches = [] } = checked.value?.outline ?? {};
  const ordered = events.toSorted(
    (a, b) => Number(switches.includes(b.name)) - Number(switches.includes(a.name)),
  );
  const options = [
    ...(event === null && !isState ? [[NO_TARGET, "choose an event…"] as const] : []),
    ...ordered.map(
      ({ name, description }) => [name, description ? `${name}: ${description}` : name] as const,
    ),
    [A_STATE, "one state, by its number…"] as const,
  ];
  const onChange = (choice: string) => askFor(choice === A_STATE ? { to: 0 } : { event: choice || null });
  return (
    <>
      <label for="target">Want</label>
      <div class="target">
        <Select
          id="target"
          label="Want"
          options={options}
          value={isState ? A_STATE : (event ?? NO_TARGET)}
          onChange={onChange}
        />
        {isState && <TargetNumber />}
      </div>
    </>
  );
}

const FORCINGS = [
  ["strong", "strong: beats every rival"],
  ["weak", "weak: beats only the clock"],
] as const;

export function QuestionForm() {
  const problems = checked.value?.outline.problems ?? [];
  return (
    <div class="question">
      <Source />
      <Target />
      <label for="forcing">Forcing</label>
      <Select
        id="forcing"
        label="Forcing"
        options={FORCINGS}
        value={question.value.forcing}
        onChange={(forcing) => ask({ forcing })}
      />
      {problems.length > 0 && (
        <>
          <span>Saved</span>
          <div class="row">
            {problems.map(({ name, question: saved }) => (
              <Button key={name} aria-pressed={isPosed(saved)} onClick={() => askSaved(saved)}>
                {name}
              </Button>
            ))}
          </div>
        </>
      )}
    </div>
  );
}
