// Which states the graph shows, and how they are coloured.

import { goneCount } from "../state/stages";
import { colouring, expanded, forgetStates, scope, stage } from "../state/view";
import { Button, Select } from "../ui/controls";
import { drawnTotal, MOST_WHOLE, scene } from "./scene";
import { foldWaits, unfolded } from "./waits";

export function GraphOptions() {
  const isSupervisor = stage.value === "supervisor";
  const total = scene.answer.value ? Number(drawnTotal.value ?? Number.POSITIVE_INFINITY) : 0;
  const scopes = [
    [
      "near",
      stage.value === "activity" || stage.value === "timed" ? "Near the start" : "Near the run",
    ] as const,
    ...(isSupervisor ? [["field", "Attraction field"] as const] : []),
    ...(total <= MOST_WHOLE ? [["whole", "Whole graph"] as const] : []),
  ];
  const colourings = [
    ["field", isSupervisor ? "Colour: field" : "Colour: none"] as const,
    ["mode", "Colour: mode"] as const,
    ...(isSupervisor ? [["ticks", "Colour: worst ticks"] as const] : []),
  ];
  const offered = <T extends string>(options: (readonly [T, string])[], value: T) =>
    (options.find(([each]) => each === value) ?? options[0])?.[0] ?? value;
  return (
    <>
      <Select
        class="small"
        label="States to show"
        options={scopes}
        value={offered(scopes, scope.value)}
        onChange={(next) => (scope.value = next)}
      />
      <Select
        class="small"
        label="Colour states by"
        options={colourings}
        value={offered(colourings, colouring.value)}
        onChange={(next) => (colouring.value = next)}
      />
      {expanded.value.length > 0 && <Button onClick={forgetStates}>Collapse</Button>}
      {unfolded.value.length > 0 && <Button onClick={foldWaits}>Fold waits</Button>}
      {goneCount.value > 0 && (
        <span class="caveat">
          {goneCount.value === 1
            ? "A state that you chose no longer exists."
            : `${goneCount.value} states that you chose no longer exist.`}
        </span>
      )}
    </>
  );
}
