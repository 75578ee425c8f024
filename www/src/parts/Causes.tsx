import type { Explanation } from "retick";
import { repeated } from "../state/trace";
import { Prose } from "../ui/Prose";
import { Word } from "./Word";

export function Causes({ explanation: { summary, trace, causes } }: { explanation: Explanation }) {
  return (
    <div class="stack">
      <p class="callout bad">
        <Prose text={summary} />
      </p>
      {trace.length > 0 && causes.length > 0 && (
        <p class="quiet">
          A shortest trace to here: <Word steps={trace.map(repeated)} />
        </p>
      )}
      <ol class="causes" aria-label="Causes">
        {causes.map(({ state, text }, index) => (
          <li key={index}>
            <p class="quiet">{state}</p>
            <Prose text={text} />
          </li>
        ))}
      </ol>
    </div>
  );
}
