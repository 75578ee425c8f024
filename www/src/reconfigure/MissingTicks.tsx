// Offers a refused trace with the ticks that it lacks.

import { query } from "../engine/query";
import { engine } from "../engine/session";
import { guaranteed, question } from "../state/question";
import { Button } from "../ui/controls";
import { shortened } from "../ui/words";

const LONGEST_SHOWN = 120;

const mended = query(
  () => {
    const { after, from, where } = question.peek();
    if (guaranteed.failure.value?.field !== "source" || from !== null || where !== null) return null;
    return engine.ask("withTicks", after).then((trace) => (trace === undefined ? null : { after, trace }));
  },
  () => guaranteed.settled.value,
);

export function MissingTicks({ onAccept }: { onAccept: (trace: string) => void }) {
  const offer = mended.answer.value;
  if (offer?.after !== question.value.after) return null;
  return (
    <Button class="small link" onClick={() => onAccept(offer.trace)}>
      Add the missing ticks: <span class="mono">{shortened(offer.trace, LONGEST_SHOWN)}</span>
    </Button>
  );
}
