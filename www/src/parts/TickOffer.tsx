// A coarser tick at which the answer comes soon, and what it costs. The core finds it, in a worker of its own.

import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { CoarserTick } from "retick";
import { sideWorker } from "../engine/aside";
import { fullEngine } from "../engine/client";
import { checkedText, setup } from "../engine/session";
import { applyEdit } from "../state/editor";
import { question } from "../state/question";
import { Button } from "../ui/controls";
import { notifyOfError } from "../ui/Notices";
import { Prose } from "../ui/Prose";

const adviser = sideWorker(fullEngine, setup);

/** The offer beside the progress is made again if the work ends at a limit, and should not be looked for twice. */
let latest: { key: string; found: Promise<CoarserTick | undefined> } | undefined;

function search(key: string) {
  if (latest?.key === key) return latest.found;
  // The offer is a courtesy, so a failure to find it is not told of.
  const found = adviser.ask("coarserTick", question.peek()).catch(() => {
    if (latest?.found === found) latest = undefined;
    return undefined;
  });
  latest = { key, found };
  return found;
}

/** Shows nothing until there is something to say. */
export function TickOffer({ class: look, children }: { class: string; children?: ComponentChildren }) {
  const key = JSON.stringify([checkedText.value, question.value, setup()]);
  const [shown, setShown] = useState<{ key: string; offer?: CoarserTick }>();
  useEffect(() => {
    let isCurrent = true;
    search(key).then((offer) => isCurrent && setShown({ key, offer }));
    return () => {
      isCurrent = false;
    };
  }, [key]);

  if (shown?.key !== key || !shown.offer) return null;
  const { tick, summary, cost } = shown.offer;
  const apply = (length: string) => applyEdit({ edit: "set_tick", length }).catch(notifyOfError);
  return (
    <div class={`stack tight ${look}`} role="note" aria-label="A coarser tick" aria-live="polite">
      <p>
        <Prose text={`${summary} ${cost}`} />
      </p>
      <div class="row">
        {tick && (
          <Button
            class="small primary"
            title="Changes the tick line. Undo takes it back."
            onClick={() => apply(tick)}
          >
            Use a tick of {tick}
          </Button>
        )}
        {children}
      </div>
    </div>
  );
}
