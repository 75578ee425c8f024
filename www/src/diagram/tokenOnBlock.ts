import { position, type TokenPlace, timing, token } from "../state/playback";
import type { Drawing } from "./drawing";

/** The run's token, on the diagram of one block. */
export function tokenOnBlock(block: string, drawing: Drawing): TokenPlace | undefined {
  const nodeAt = (step: number) => {
    const location = timing.answer.value?.states[step]?.locations.find((each) => each.block === block);
    return (
      location && drawing.shapes.find(({ state }) => state.locations[0]?.state === location.state)?.state.id
    );
  };
  const [state, from, move] = [nodeAt(position.value), nodeAt(position.value - 1), token.value?.move];
  return state === undefined
    ? undefined
    : { state, move: move && from !== undefined ? { ...move, from } : undefined };
}
