import { checked } from "../engine/session";
import { Button } from "../ui/controls";
import { IconButton } from "../ui/Icon";
import { notifyOfError } from "../ui/Notices";
import { bounds, columns, fit, room, ZOOM_STEP, zoom, zoomBy } from "./viewport";

async function toggleBounds() {
  bounds.value = bounds.peek() ? null : await import("./Windows");
}

export function TimelineTools() {
  const isRoomy = zoom.value === 1 && (columns.value?.readableWidth ?? 0) <= room.value;
  return (
    <div class={`timeline-tools ${isRoomy ? "roomy" : ""}`}>
      <IconButton icon="plus" label="Stretch the timeline" class="plain" onClick={() => zoomBy(ZOOM_STEP)} />
      <IconButton
        icon="minus"
        label="Shrink the timeline"
        class="plain"
        onClick={() => zoomBy(1 / ZOOM_STEP)}
      />
      <IconButton icon="fit" label="Fit the whole run" class="plain" onClick={fit} />
      {checked.value?.outline.kind === "bounded" && (
        <Button
          title="Show when its bounds let each event occur"
          aria-pressed={bounds.value !== null}
          onClick={() => toggleBounds().catch(notifyOfError)}
        >
          Bounds
        </Button>
      )}
    </div>
  );
}
