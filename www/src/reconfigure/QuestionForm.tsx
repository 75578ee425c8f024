import { useEffect, useRef, useState } from "preact/hooks";
import type { Question, State } from "retick";
import { checked, checker, isSymbolic } from "../engine/session";
import { StateName } from "../parts/StateName";
import { ANYWHERE, hasNumber, stateNumber, stateTitle } from "../state/conditions";
import { lateCountsOf } from "../state/counts";
import {
  ask,
  askFor,
  askFrom,
  askFromOnceRead,
  askSaved,
  type Guaranteed,
  guaranteed,
  isPosed,
  lastTyped,
  question,
} from "../state/question";
import { Button, Checkbox, Select } from "../ui/controls";
import { notifyOfError } from "../ui/Notices";
import { grouped } from "../ui/words";
import { ConditionField, Refusal } from "./ConditionField";
import { MissingTicks } from "./MissingTicks";

/** Stand for the choices that are not events. No event's name is empty or has a line end. */
const NO_TARGET = "";
const A_STATE = "\n";
const A_CONDITION = "\n\n";

/** The page's own ways to name a source, which `sourceInWords` writes too. The engine reads all others. */
const ANY_STATE = "any state";
const STATE_NUMBER = /^\s*state\s+(\d{1,9})\s*$/i;

async function sourceFrom(text: string): Promise<Question> {
  const number = STATE_NUMBER.exec(text)?.[1];
  if (number) return { from: Number(number) };
  if (text.trim().toLowerCase() === ANY_STATE) return { where: ANYWHERE };
  const { after, where } = await checker.ask("typedSource", text);
  return { after, where };
}

function sourceInWords({ after, from, where }: Required<Question>, source?: State) {
  if (where === null) return from === null ? after : `state ${from}`;
  if (where === ANYWHERE) return ANY_STATE;
  return source?.condition === where && where !== lastTyped.value ? stateTitle(source, where) : where;
}

/** Which of how many states the source is, unless the question names just that one. */
function choiceOf(found: Guaranteed) {
  const { source, guarantee } = found;
  const { where } = found.question;
  const sources = where === source.condition ? "1" : (found.sources ?? lateCountsOf(found)?.sources);
  if (sources === "1") return where === null && source.starting ? "Starting state: " : "";
  const which = guarantee ? "worst" : "first";
  if (!sources) return `The ${which}: `;
  return `${grouped(sources)} ${where === null ? "starting states" : "states"}. The ${which}: `;
}

function Source() {
  const found = guaranteed.answer.value;
  const isAnywhere = question.value.where === ANYWHERE;
  const hasStart = Boolean(checked.value?.outline.starts_when);
  // Kept as typed while the field has focus, so that "state 01" is not tidied under the cursor.
  const [typed, setTyped] = useState<string | null>(null);
  const onInput = (text: string) => {
    setTyped(text);
    lastTyped.value = text;
    askFromOnceRead(sourceFrom(text)).catch(notifyOfError);
  };
  const accept = (after: string) => {
    setTyped(null);
    askFrom({ after });
    // The button goes, and the keyboard needs somewhere to be.
    document.getElementById("source")?.focus();
  };
  return (
    <>
      <label for="source">From</label>
      <div>
        <ConditionField
          id="source"
          field="source"
          value={typed ?? sourceInWords(question.value, found?.source)}
          placeholder={hasStart ? "the worst starting state" : "the start, or type events or a condition"}
          title='The events so far, such as "start tick*120", a condition, such as "M1 is busy", or a state, such as "state 12". You can also click a state in the graph.'
          onInput={onInput}
          onBlur={() => setTyped(null)}
        />
        <Refusal field="source" />
        {guaranteed.failure.value?.field === "source" && <MissingTicks onAccept={accept} />}
        {found && (
          <p class="quiet">
            {choiceOf(found)}
            <StateName state={found.source} />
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

/** Whether the target is one state. That a condition stands for one shows only in the answer. */
function useIsOneState() {
  const { to, reach } = question.value;
  const found = guaranteed.answer.value;
  const known = useRef(false);
  if (reach === null) known.current = to !== null;
  else if (reach === lastTyped.value) known.current = false;
  else if (found?.question.reach === reach)
    known.current = found.target?.condition === reach && hasNumber(found.target);
  return known.current;
}

function Target() {
  const { event, reach } = question.value;
  // Until something is typed, the question stays as it was.
  const [typed, setTyped] = useState<string | null>(null);
  useEffect(() => setTyped((text) => (text === question.peek().reach ? text : null)), [question.value]);
  const isState = useIsOneState() && typed === null;
  const isCondition = !isState && (typed !== null || reach !== null);
  const { events = [], reconfiguration_events: switches = [] } = checked.value?.outline ?? {};
  const ordered = events.toSorted(
    (a, b) => Number(switches.includes(b.name)) - Number(switches.includes(a.name)),
  );
  const options = [
    ...(event === null && !isState && !isCondition ? [[NO_TARGET, "choose an event…"] as const] : []),
    ...ordered.map(
      ({ name, description }) => [name, description ? `${name}: ${description}` : name] as const,
    ),
    [A_CONDITION, "a condition…"] as const,
    ...(isState || !isSymbolic.value ? [[A_STATE, "one state, by its number…"] as const] : []),
  ];
  const chosen = () => {
    if (isState) return A_STATE;
    return isCondition ? A_CONDITION : (event ?? NO_TARGET);
  };
  const onChange = (choice: string) => {
    setTyped(choice === A_CONDITION ? "" : null);
    if (choice !== A_CONDITION) askFor(choice === A_STATE ? { to: 0 } : { event: choice || null });
  };
  const onInput = (text: string) => {
    setTyped(text);
    lastTyped.value = text;
    if (text.trim()) askFor({ reach: text });
  };
  return (
    <>
      <label for="target">Want</label>
      <div class="target">
        <Select id="target" label="Want" options={options} value={chosen()} onChange={onChange} />
        {isState && <TargetNumber />}
        {isCondition && (
          <ConditionField
            field="target"
            aria-label="Target condition"
            value={typed ?? reach ?? ""}
            placeholder="such as M1 is idle and Buffer.level = 0"
            onInput={onInput}
          />
        )}
        <Refusal field="target" />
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
