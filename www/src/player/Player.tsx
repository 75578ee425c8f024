import { checked } from "../engine/session";
import { Timers } from "../parts/Timers";
import { Trouble } from "../parts/Trouble";
import { realTime } from "../parts/ticks";
import {
  begun,
  clock,
  currentState,
  length,
  play,
  playing,
  position,
  scrubTo,
  speed,
  stepBack,
  stepForward,
  ticksLeft,
} from "../state/playback";
import { run, type ShownRun, timing } from "../state/run";
import { playerTab } from "../state/view";
import { Select } from "../ui/controls";
import { IconButton } from "../ui/Icon";
import { Tabs } from "../ui/Tabs";
import { grouped } from "../ui/words";
import { Components } from "./Components";
import { Timeline } from "./Timeline";

const SPEEDS = [0.5, 1, 2, 4].map((factor) => [factor, `${factor}×`] as const);
const TABS = [
  ["timeline", "Timeline"],
  ["components", "Components"],
] as const;

function Caption({ shown }: { shown: ShownRun }) {
  const step = shown.moves[begun.value - 1];
  if (!step) {
    const hint =
      shown.id === "simulation"
        ? "Choose events in the Simulate panel."
        : shown.moves.length > 0
          ? "Press play, or step through it."
          : "";
    return (
      <>
        <b>{shown.title}.</b> {hint}
      </>
    );
  }
  const description = checked.value?.outline.events.find(({ name }) => name === step.event)?.description;
  const isLast = position.value === length.value;
  return (
    <>
      <b class="mono">{step.event}</b>
      {step.times > 1 && ` ${grouped(step.times - ticksLeft.value)} of ${grouped(step.times)}`}
      {description && ` (${description})`}: {step.reason}
      {isLast && shown.wanted !== null && <b> Now {shown.wanted} can occur.</b>}
    </>
  );
}

export function Player() {
  const shown = run.value;
  if (!shown)
    return (
      <section class="player" aria-label="Player">
        <div class="panel">
          {timing.failure.value ? (
            <Trouble failure={timing.failure.value} />
          ) : (
            <p class="quiet delayed">A run plays here once the question has an answer.</p>
          )}
        </div>
      </section>
    );
  const [at, end] = [position.value, length.value];
  return (
    <section class={`player ${timing.stale.value ? "stale" : ""}`} aria-label="Player">
      <div class="tools">
        <IconButton icon="start" label="Go to the start" class="plain" onClick={() => scrubTo(0)} />
        <IconButton icon="back" label="Step back" class="plain" onClick={stepBack} />
        <IconButton
          icon={playing.value ? "pause" : "play"}
          label={playing.value ? "Pause" : "Play"}
          class="primary"
          disabled={end === 0}
          onClick={() => (playing.value ? scrubTo(at) : play())}
        />
        <IconButton icon="next" label="Step forward" class="plain" onClick={stepForward} />
        <input
          class="scrubber"
          type="range"
          aria-label="Step"
          min={0}
          max={end}
          value={at}
          onInput={(event) => scrubTo(event.currentTarget.valueAsNumber)}
        />
        <span class="clock">
          Clock <b>{grouped(clock.value)}</b>
          {realTime(clock.value)}
        </span>
        <Select
          class="small"
          label="Speed"
          options={SPEEDS}
          value={speed.value}
          onChange={(factor) => (speed.value = factor)}
        />
        <Tabs
          class="segments"
          label="Views of the run"
          options={TABS}
          value={playerTab.value}
          onChange={(tab) => (playerTab.value = tab)}
        />
      </div>
      <p class="caption" aria-live="polite">
        <Caption shown={shown} />
      </p>
      <Timers timers={currentState.value?.timers ?? []} />
      {playerTab.value === "timeline" ? <Timeline /> : <Components />}
    </section>
  );
}
