import { computed, signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import type { Stage } from "retick";
import { analyst } from "../engine/aside";
import { query } from "../engine/query";
import { afterAnswers } from "../state/question";
import { chooseStage, goneCount } from "../state/stages";
import {
  colouring,
  controlledOnly,
  display,
  expanded,
  forgetStates,
  localOf,
  scope,
  showStage,
  stage,
} from "../state/view";
import { Button, Checkbox, Select } from "../ui/controls";
import { lazy } from "../ui/lazy";
import { Splitter } from "../ui/Splitter";
import { Tabs } from "../ui/Tabs";
import { Find } from "./Find";
import { StageGraph } from "./StageGraph";
import { StateTable } from "./StateTable";
import { MOST_WHOLE, scene } from "./scene";

const ComponentEditor = lazy(async () => (await import("./ComponentEditor")).ComponentEditor);
const BlockList = lazy(async () => (await import("./BlockList")).BlockList);
const Tree = lazy(async () => (await import("./Tree")).Tree);

const STAGES = [
  ["block", "Components"],
  ["activity", "Activity"],
  ["timed", "Timed"],
  ["supervisor", "Supervisor"],
  ["projected", "Projection"],
  ["local", "Local"],
] as const;
type Family = (typeof STAGES)[number][0];

const family = computed((): Family => {
  const now = stage.value;
  return now === "decentralized" || localOf(now) !== null ? "local" : typeof now === "string" ? now : "block";
});
const firstOf = (next: Family): Stage =>
  next === "block" ? { block: 0 } : next === "local" ? { local: 0 } : next;

const locals = query(
  () => (family.value === "local" ? analyst("localization").ask("localize") : null),
  afterAnswers,
);
const playerShare = signal(31);

function Members() {
  if (family.value === "block") return <BlockList />;
  if (family.value !== "local") return null;
  const names = locals.answer.value?.locals.map(({ name }, index) => [index, name] as const) ?? [];
  const local = locals.answer.value?.locals[localOf(stage.value) ?? -1];
  const duty = {
    controller: `Disables ${local?.event}`,
    preemptor: `Holds back tick for ${local?.event}`,
    marker: "Marks",
  };
  return (
    <div class="tools">
      <Select
        class="small"
        label="Local automaton"
        options={[...names, [-1, "Closed loop of all"]]}
        value={localOf(stage.value) ?? -1}
        onChange={(index) => showStage(index < 0 ? "decentralized" : { local: index })}
      />
      {local && (
        <span class="quiet">
          {duty[local.kind]}; hears {local.alphabet.join(", ")}
        </span>
      )}
    </div>
  );
}

function GraphOptions() {
  const isSupervisor = stage.value === "supervisor";
  const total = Number(scene.answer.value?.total ?? 0);
  const scopes = [
    ["near", isSupervisor ? "Near the run" : "Near the start"] as const,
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

function Tools() {
  const isSupervisor = stage.value === "supervisor";
  const displays = [
    ["graph", "Graph"] as const,
    ["table", "Table"] as const,
    ...(isSupervisor ? [["tree", "Tree"] as const] : []),
  ];
  return (
    <div class="tools">
      <Tabs
        class="segments"
        label="Show as"
        options={displays}
        value={display.value}
        onChange={(next) => (display.value = next)}
      />
      {display.value === "graph" && family.value !== "block" && <GraphOptions />}
      {display.value === "table" && isSupervisor && (
        <Checkbox checked={controlledOnly.value} onChange={(only) => (controlledOnly.value = only)}>
          Only where it disables or forces
        </Checkbox>
      )}
      <Find />
    </div>
  );
}

function Body() {
  if (display.value === "table") return <StateTable />;
  if (display.value === "tree") return <Tree />;
  if (family.value !== "block") return <StageGraph />;
  return <ComponentEditor />;
}

export function GraphPane({ player }: { player: ComponentChildren }) {
  return (
    <section class="pane graph-pane" aria-label="Graphs" style={{ "--player": `${playerShare.value}%` }}>
      <div class="bar">
        <Tabs
          label="Stages"
          options={STAGES}
          value={family.value}
          onChange={(next) => chooseStage(firstOf(next))}
        />
      </div>
      <Members />
      <Tools />
      <Body />
      <Splitter label="Height of the player" share={playerShare} side="bottom" />
      {player}
    </section>
  );
}
