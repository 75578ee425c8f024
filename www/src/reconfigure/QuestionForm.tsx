import { useState } from "preact/hooks";
import { checked } from "../engine/session";
import { Meaning, StateLink } from "../parts/StateName";
import { answers, ask, question } from "../state/question";
import { Button, Select } from "../ui/controls";

/** Stand for the choices that are not events. No event's name is empty or has a line end. */
const NO_TARGET = "";
const A_STATE = "\n";

function Source() {
  const { after, from } = question.value;
  const source = answers.answer.value?.source;
  // Kept as typed while the field has focus, so that "state 01" is not tidied under the cursor.
  const [typed, setTyped] = useState<string | null>(null);
  const onInput = (text: string) => {
    const number = /^\s*state\s+(\d{1,9})\s*$/i.exec(text)?.[1];
    setTyped(text);
    ask(number ? { from: Number(number), after: "" } : { from: null, after: text });
  };
  return (
    <>
      <label for="source">From</label>
      <div>
        <textarea
          id="source"
          class="mono"
          rows={1}
          value={typed ?? (from === null ? after : `state ${from}`)}
          placeholder="the start, or type events so far"
          title='The events so far, such as "start tick tick", or a state, such as "state 12". You can also click a state in the graph.'
          spellcheck={false}
          autocapitalize="off"
          onInput={(event) => onInput(event.currentTarget.value)}
          onBlur={() => setTyped(null)}
        />
        {source && (
          <p class="quiet">
            <Meaning state={source} /> <StateLink id={source.id} />
          </p>
        )}
      </div>
    </>
  );
}

function Target() {
  const { event, to } = question.value;
  const { events = [], reconfiguration_events: switches = [] } = checked.value?.outline ?? {};
  const ordered = events.toSorted(
    (a, b) => Number(switches.includes(b.name)) - Number(switches.includes(a.name)),
  );
  const options = [
    ...(event === null && to === null ? [[NO_TARGET, "choose an event…"] as const] : []),
    ...ordered.map(
      ({ name, description }) => [name, description ? `${name}: ${description}` : name] as const,
    ),
    [A_STATE, "one state, by its number…"] as const,
  ];
  const onChange = (choice: string) =>
    ask(choice === A_STATE ? { to: 0 } : { event: choice || null, to: null });
  return (
    <>
      <label for="target">Want</label>
      <div class="target">
        <Select
          id="target"
          label="Want"
          options={options}
          value={to === null ? (event ?? NO_TARGET) : A_STATE}
          onChange={onChange}
        />
        {to !== null && (
          <input
            type="number"
            min={0}
            aria-label="Target state"
            value={to}
            onInput={({ currentTarget: { value } }) => /^\d{1,9}$/.test(value) && ask({ to: Number(value) })}
          />
        )}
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
  const isAsked = (saved: object) =>
    Object.entries(question.value).every(([key, value]) => Reflect.get(saved, key) === value);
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
              <Button key={name} aria-pressed={isAsked(saved)} onClick={() => ask(saved)}>
                {name}
              </Button>
            ))}
          </div>
        </>
      )}
    </div>
  );
}
