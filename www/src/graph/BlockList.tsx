// The choice of a component. Requirements, and the blocks of a large model, go into lists that take one line.

import { checked } from "../engine/session";
import { blockOf, showStage, stage } from "../state/view";
import { Button, Select } from "../ui/controls";
import { Tabs } from "../ui/Tabs";
import { counted, shortened } from "../ui/words";
import { addBlock } from "./addBlock";

const MOST_TABS = 12;
const LONGEST_REQUIREMENT = 70;
const NONE = -1;

type Option = readonly [block: number, title: string];

const show = (block: number) => block !== NONE && showStage({ block });

function Folded({
  label,
  noun,
  options,
  value,
}: {
  label: string;
  noun: string;
  options: Option[];
  value: number;
}) {
  const isAmong = options.some(([block]) => block === value);
  return (
    <Select
      class="small block-list"
      label={label}
      options={isAmong ? options : [[NONE, `${counted(options.length, noun)}…`], ...options]}
      value={isAmong ? value : NONE}
      onChange={show}
    />
  );
}

export function BlockList() {
  const all = checked.value?.outline.blocks ?? [];
  const value = blockOf(stage.value) ?? 0;
  const blocks = all.flatMap(({ name, requirement }, block): Option[] =>
    requirement ? [] : [[block, name]],
  );
  const requirements = all.flatMap(({ requirement }, block): Option[] =>
    requirement
      ? [[block, `Line ${requirement.line}: ${shortened(requirement.text, LONGEST_REQUIREMENT)}`]]
      : [],
  );
  return (
    <div class="tools">
      {blocks.length > MOST_TABS ? (
        <Folded label="Component" noun="component" options={blocks} value={value} />
      ) : (
        <Tabs class="segments" label="Components" options={blocks} value={value} onChange={show} />
      )}
      {requirements.length > 0 && (
        <Folded label="Requirement" noun="requirement" options={requirements} value={value} />
      )}
      <Button onClick={addBlock}>Add component</Button>
    </div>
  );
}
