import { batch } from "@preact/signals";
import type { State } from "retick";
import { blockOf, display, filter, inspect, pickOf, selected, stage } from "../state/view";
import { Button } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { Prose } from "../ui/Prose";
import { counted, sentence } from "../ui/words";
import { rows } from "./rows";

const MOST_LISTED = 6;

function choose(state: State) {
  batch(() => {
    filter.value = "";
    if (blockOf(stage.peek()) === null) inspect(state);
    else selected.value = pickOf(state);
  });
}

/** Filters the table or, beside a graph, offers the states that match. */
export function Find() {
  const found = rows.answer.value;
  const failure = rows.failure.value;
  const isOffering = display.value !== "table" && filter.value.trim() !== "";
  const onKeyDown = ({ key }: KeyboardEvent) => {
    const first = found?.rows[0];
    if (key === "Enter" && first && isOffering && !rows.stale.peek()) choose(first.state);
  };
  return (
    <div class={`find ${display.value === "table" ? "open" : ""}`}>
      <input
        class="small"
        type="search"
        aria-label="Find a state"
        title="Find a state"
        placeholder="Find: 250, or M2 down"
        value={filter.value}
        onInput={(event) => (filter.value = event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <Icon name="search" />
      {isOffering && (
        <div class="menu-list">
          {failure && (
            <p class="quiet">
              <Prose text={sentence(failure.message)} />
            </p>
          )}
          {found?.rows.slice(0, MOST_LISTED).map(({ state }) => (
            <Button key={state.id} class="menu-item plain small" onClick={() => choose(state)}>
              {state.label} <span class="quiet">state {state.id}</span>
            </Button>
          ))}
          {found?.total === 0 && <p class="quiet">No state matches.</p>}
          {found && found.total > MOST_LISTED && (
            <Button onClick={() => (display.value = "table")}>
              List all {counted(found.total, "state")}
            </Button>
          )}
        </div>
      )}
    </div>
  );
}
