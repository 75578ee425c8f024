import type { State } from "retick";
import { currentState, previousState, type TokenPlace, token } from "../state/playback";
import type { Drawing } from "./drawing";

/** The run's token, on the diagram of one block. */
export function tokenOnBlock(block: string, drawing: Drawing): TokenPlace | undefined {
  const nodeOf = (whole: State | undefined) => {
    const location = whole?.locations.find((each) => each.block === block);
    return (
      location && drawing.shapes.find(({ state }) => state.locations[0]?.state === location.state)?.state.id
    );
  };
  const state = nodeOf(currentState.value);
  const from = nodeOf(previousState.value);
  const move = token.value?.move;
  return state === undefined
    ? undefined
    : { state, move: move && from !== undefined ? { ...move, from } : undefined };
}
