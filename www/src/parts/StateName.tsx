import type { Stage, State } from "retick";
import { inspect, pane } from "../state/view";
import { Button } from "../ui/controls";

/** A state by what it means, with its number second. A line may break between its parts only. */
export function Meaning({ state }: { state: State }) {
  return (
    <span class="meaning">
      {state.locations.map(({ block, state: location }, index) => (
        <>
          {index > 0 && " · "}
          <span key={block}>
            {block} <b>{location}</b>
          </span>
        </>
      ))}
    </span>
  );
}

export function StateLink({ id, stage = "supervisor" }: { id: number; stage?: Stage }) {
  const show = () => {
    inspect(id, stage);
    pane.value = "answer";
  };
  return (
    <Button class="link" title="Inspect this state" onClick={show}>
      state {id}
    </Button>
  );
}

export function StateName({ state }: { state: State }) {
  return (
    <>
      <Meaning state={state} /> <StateLink id={state.id} />
    </>
  );
}
