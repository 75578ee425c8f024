import { batch } from "@preact/signals";
import type { Run } from "retick";
import { inTicks } from "../parts/ticks";
import { Word } from "../parts/Word";
import { goTo, play } from "../state/playback";
import { chosen } from "../state/question";
import { plan } from "../state/run";
import { blockOf, display, forgetStates, pane, showStage, stage } from "../state/view";
import { Button } from "../ui/controls";
import { Icon } from "../ui/Icon";
import { counted } from "../ui/words";

const cost = ({ steps, ticks }: Run) =>
  `${inTicks(ticks)}, ${counted(steps.filter(({ event }) => event !== "tick").length, "event")}`;

type RunId = number | "guarantee";

export const chooseRun = (id: RunId) =>
  batch(() => {
    chosen.value = id;
    if (blockOf(stage.peek()) === null) showStage("supervisor");
    display.value = "graph";
    forgetStates();
  });

export function playRun(id: RunId) {
  chooseRun(id);
  pane.value = "graph";
  goTo(0);
  play();
}

export function RunRow({ id, title, shown }: { id: RunId; title: string; shown: Run }) {
  return (
    <li class={`run ${plan.value?.id === id ? "chosen" : ""}`}>
      <Button class="plain" aria-pressed={plan.value?.id === id} onClick={() => chooseRun(id)}>
        <span class="quiet">
          <b>{title}</b> · {cost(shown)}
        </span>{" "}
        <Word steps={shown.steps} />
        {shown.steps.some(({ weak }) => !weak) && (
          <span class="caveat">
            {id === "guarantee"
              ? "This run uses strong forcing; another may do without"
              : "Needs strong forcing"}
          </span>
        )}
      </Button>
      <Button
        class="square plain"
        aria-label={`Play ${title}`}
        title="Play"
        disabled={shown.steps.length === 0}
        onClick={() => playRun(id)}
      >
        <Icon name="play" />
      </Button>
    </li>
  );
}
