import { Prose } from "../app/Prose";
import { counted, sentence, trace } from "../app/words";
import { checked } from "../engine/session";
import { chosen, play, position, run } from "./playback";
import { ask, question, solution } from "./question";

export function AnswerPane() {
  const answer = solution.answer.value;
  return (
    <section class="pane answer-pane" aria-label="Answer">
      <label>
        From
        <input
          value={question.value.after}
          onInput={({ currentTarget }) => ask({ after: currentTarget.value, from: null })}
        />
      </label>
      <label>
        Want
        <select
          value={question.value.event ?? ""}
          onChange={({ currentTarget }) => ask({ event: currentTarget.value, to: null })}
        >
          {checked.value?.outline.events.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      <p>
        <Prose text={sentence(solution.failure.value?.message ?? answer?.summary ?? "choose an event")} />
      </p>
      <ol aria-label="Forcible paths">
        {answer?.paths.map((path, index) => (
          <li key={trace(path.events)}>
            <button type="button" aria-pressed={path === run.value} onClick={() => (chosen.value = index)}>
              {trace(path.events)} ({counted(path.ticks, "tick")})
            </button>
          </li>
        ))}
      </ol>
      {answer?.obstacles.map(({ state, reason }) => (
        <p key={state.id}>
          {state.label}: {reason}
        </p>
      ))}
      <button type="button" onClick={play} disabled={!run.value}>
        Play
      </button>
      <p>{run.value?.steps[position.value - 1]?.reason}</p>
    </section>
  );
}
