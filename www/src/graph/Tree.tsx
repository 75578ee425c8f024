// The backtracking forcibility tree: from each target, backwards along forcible steps.

import "./tree/tree.css";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Question, State } from "retick";
import { Viewport } from "../diagram/Viewport";
import { failureOf } from "../engine/channel";
import { resumed } from "../engine/client";
import type { Failure } from "../engine/outcome";
import { StateName } from "../parts/StateName";
import { Trouble } from "../parts/Trouble";
import { answeredQuestion, answers } from "../state/question";
import { Button, Checkbox } from "../ui/controls";
import { arrange, type Spot } from "./tree/arrange";
import { Cross, FATES, TreeFigure } from "./tree/TreeFigure";
import { isLeaf, isProper, newTwig, open, openFirst, showMore, spellOut, type Twig } from "./tree/twigs";

/** A tree up to this size is fitted again as it grows. In a larger one the view stays where the user has it. */
const LARGEST_REFITTED = 800;

function TreeLegend({ children }: { children: ComponentChildren }) {
  const line = <path class="line" d="M2 7H30" />;
  return (
    <ul class="legend" aria-label="Legend">
      <li>
        <svg width={32} height={14} class="edge on-run" aria-hidden="true">
          {line}
        </svg>
        leads to the source
      </li>
      <li>
        <svg width={32} height={14} class="edge cut" aria-hidden="true">
          {line}
          <Cross x={16} y={7} />
        </svg>
        pruned
      </li>
      <li>{children}</li>
    </ul>
  );
}

/** What is said of the tree while none of its states is chosen. */
const about = (trunk: Twig) =>
  trunk.isOpen && !trunk.children.some(isProper)
    ? "No branch ends in the source, so there is no forcible path, and pruning leaves nothing."
    : "Forcible steps, followed back from each target. A state names what differs from the one above it, and opens on a click.";

function Grown({ question, source }: { question: Question; source: State }) {
  const trunk = useMemo(newTwig, []);
  const [growth, setGrowth] = useState(0);
  const [pending, setPending] = useState(0);
  const [failure, setFailure] = useState<Failure>();
  const [isPruned, setPruned] = useState(false);
  const [chosenKey, setChosenKey] = useState<string>();
  const svg = useRef<SVGSVGElement>(null);
  const tree = useMemo(() => arrange(trunk, source, isPruned), [growth, isPruned]);
  const chosen = tree.spots.find(({ key }) => key === chosenKey);
  // Not with each choice: a node that moved between the press of a button and its release would lose the click.
  const grown = useMemo(() => chosen?.children[0] ?? chosen ?? tree.spots[0], [tree]);
  const isSmall = Math.max(tree.width, tree.height) <= LARGEST_REFITTED;

  const grow = async (work: () => unknown) => {
    setFailure(undefined);
    setPending((count) => count + 1);
    try {
      await work();
    } catch (error) {
      setFailure(failureOf(error));
    }
    setPending((count) => count - 1);
    setGrowth((count) => count + 1);
  };
  useEffect(() => void (trunk.isOpen || grow(() => openFirst(question, trunk))), [resumed.value]);

  /** For when what had the focus is about to go. */
  const focus = (key?: string) => svg.current?.querySelector<SVGGElement>(`[data-key="${key}"]`)?.focus();
  const toggle = ({ key, twig, branch }: Spot) => {
    setChosenKey(key);
    if (!branch) {
      focus(twig.children.at(-1)?.key);
      grow(() => showMore(question, twig));
    } else if (twig.isOpen) grow(() => (twig.isOpen = false));
    else if (!isLeaf(twig)) grow(() => open(question, twig));
  };
  const spell = ({ key, inner }: Spot) => {
    focus(key);
    grow(() => spellOut(inner));
  };

  const trouble = failure && failure.kind !== "superseded" && (
    <div class="panel">
      <Trouble failure={failure} />
    </div>
  );
  if (trouble && !trunk.isOpen) return trouble;
  if (trunk.total === 0) return <p class="panel">There is no target.</p>;
  return (
    <div class="grown">
      {trouble}
      <Viewport
        svg={svg}
        label="Tree"
        extent={trunk.isOpen ? tree : undefined}
        version={isSmall ? tree : isPruned}
        focus={grown && [grown.x, grown.y]}
        isBusy={pending > 0 || growth === 0}
        picture={() => (
          <TreeFigure
            spots={tree.spots}
            chosen={chosen}
            onChoose={({ key }) => setChosenKey(key)}
            onToggle={toggle}
          />
        )}
      >
        {pending > 0 && <p class="canvas-note delayed">Backtracking…</p>}
      </Viewport>
      <p class="about">
        {chosen?.branch ? (
          <>
            <StateName state={chosen.branch.state} /> is {FATES[chosen.branch.fate]}.{" "}
            {chosen.twig.total === 0 && "No forcible step leads here. "}
            {chosen.inner.length > 0 && (
              <Button class="link" onClick={() => spell(chosen)}>
                Spell out the wait
              </Button>
            )}
          </>
        ) : (
          about(trunk)
        )}
      </p>
      <TreeLegend>
        <Checkbox checked={isPruned} onChange={setPruned}>
          Hide pruned
        </Checkbox>
      </TreeLegend>
    </div>
  );
}

export function Tree() {
  const question = answers.settled.value && answeredQuestion.value;
  const found = answers.answer.value;
  return (
    <section class="tree" aria-label="Backtracking tree">
      {question && found ? (
        <Grown question={question} source={found.source} />
      ) : (
        <p class="panel">There is no question yet.</p>
      )}
    </section>
  );
}
