import { batch } from "@preact/signals";
import { useState } from "preact/hooks";
import { ENGINES, engineChoice, maxStates, recompute } from "../engine/session";
import { Select } from "../ui/controls";

export const MOST_STATES = 1_000_000_000;

const OPTIONS = ENGINES.map((engine) => [engine, engine] as const);

/** Sets the engine and the state limit, and runs the model again. */
export function EngineForm({ limit, action, onRun }: { limit: number; action: string; onRun?: () => void }) {
  const [engine, setEngine] = useState(engineChoice.value);
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    batch(() => {
      maxStates.value = Number(new FormData(event.currentTarget as HTMLFormElement).get("limit"));
      engineChoice.value = engine;
    });
    recompute();
    onRun?.();
  };
  return (
    <form class="row" onSubmit={submit}>
      <span>
        Engine <Select label="Engine" options={OPTIONS} value={engine} onChange={setEngine} />
      </span>
      <label>
        State limit{" "}
        <input
          name="limit"
          type="number"
          min={1}
          max={MOST_STATES}
          defaultValue={String(Math.min(limit, MOST_STATES))}
          required
        />
      </label>
      <button type="submit" class="primary">
        {action}
      </button>
    </form>
  );
}
