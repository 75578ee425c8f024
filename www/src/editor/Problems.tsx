import { diagnostics } from "../engine/session";
import { applyFix, reveal } from "../state/editor";
import { timeCheck } from "../state/timeCheck";
import { modelTab } from "../state/view";
import { Prose } from "../ui/Prose";
import { sentence } from "../ui/words";

const MOST_SHOWN = 50;

function TimeUndecided() {
  const failure = timeCheck.failure.value;
  return (
    <li class="quiet">
      <Prose
        text={`Not decided: whether time can stop. ${sentence(failure?.message ?? "the model is too large for that check")}`}
      />
    </li>
  );
}

export function Problems() {
  const { text, list } = diagnostics.value;
  const isUndecided = !timeCheck.stale.value && !timeCheck.answer.value?.decided;
  if (list.length === 0 && !isUndecided) return null;
  const show = (from: number, to: number) => {
    modelTab.value = "text";
    requestAnimationFrame(() => reveal(from, to));
  };
  return (
    <ul class="problems" aria-label="Problems">
      {list.slice(0, MOST_SHOWN).map(({ severity, line, column, from, to, message, help, fixes }) => (
        <li key={`${from} ${message}`} class={severity}>
          <button type="button" class="link" onClick={() => show(from, to)}>
            {severity === "error" ? "Error" : "Warning"} at {line}:{column}
          </button>{" "}
          <Prose text={`${sentence(message)} ${help}`} />
          {fixes.map((fix) => (
            <button key={fix.title} type="button" class="small" onClick={() => applyFix(fix, text)}>
              {fix.title}
            </button>
          ))}
        </li>
      ))}
      {list.length > MOST_SHOWN && <li>and {list.length - MOST_SHOWN} more, marked in the text</li>}
      {isUndecided && <TimeUndecided />}
    </ul>
  );
}
