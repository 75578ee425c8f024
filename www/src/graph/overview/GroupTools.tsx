// What the overview groups by, and the way back up.

import { grouping, within } from "../../state/view";
import { Button, Select } from "../../ui/controls";
import { goDown, kind, openParts, overview } from "./groups";

const CHOICES = [
  ["auto", "Group: automatic"],
  ["activity", "Group: by activity"],
  ["mode", "Group: by mode"],
  ["parts", "Group: by chosen components"],
] as const;

function choose(next: typeof kind.value) {
  const names = next === "parts" ? (overview.answer.peek()?.by ?? []) : [];
  grouping.value = next === "auto" ? [] : [next, ...names];
}

function Parts() {
  const chosen = grouping.value.slice(1);
  const toggle = (name: string) => {
    const next = chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name];
    grouping.value = ["parts", ...next];
  };
  return (
    <fieldset class="row group-parts" aria-label="Components to group by">
      {openParts.value.map(({ name }) => (
        <Button key={name} aria-pressed={chosen.includes(name)} onClick={() => toggle(name)}>
          {name}
        </Button>
      ))}
    </fieldset>
  );
}

export function GroupTools() {
  const without = (condition: string) => within.value.filter((other) => other !== condition);
  return (
    <>
      <Select class="small" label="Group states" options={CHOICES} value={kind.value} onChange={choose} />
      {within.value.length > 0 && <Button onClick={() => goDown([])}>All states</Button>}
      {within.value.map((condition) => (
        <Button key={condition} aria-label={`Leave ${condition}`} onClick={() => goDown(without(condition))}>
          {condition} ×
        </Button>
      ))}
      {kind.value === "parts" && <Parts />}
    </>
  );
}
