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

export function RunRow({ id, title, shown }: { id: number | "guarantee"; title: string; shown: Run }) {
  const choose = () =>
    batch(() => {
      chosen.value = id;
      if (blockOf(stage.peek()) === null) showStage("supervisor");
      display.value = "graph";
      forgetStates();
    });
  const start = () => {
    choose();
    pane.value = "graph";
    goTo(0);
    play();
  };
  return (
    <li class={`run ${plan.value?.id === id ? "chosen" : ""}`}>
      <Button class="plain" aria-pressed={plan.value?.id === id} onClick={choose}>
        <span class="quiet">
          <b>{title}</b> · {cost(shown)}
        </span>{" "}
        <Word events={shown.events} />
        {shown.steps.some(({ weak }) => !weak) && <span class="caveat">Needs strong forcing</span>}
      </Button>
      <Button
        class="square plain"
        aria-label={`Play ${title}`}
        title="Play"
        disabled={shown.steps.length === 0}
        onClick={start}
      >
        <Icon name="play" />
      </Button>
    </li>
  );
}
