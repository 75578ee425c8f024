import { checked } from "../engine/session";
import { Button } from "../ui/controls";
import { IconButton } from "../ui/Icon";
import { columns, fit, room, showsBounds, ZOOM_STEP, zoom, zoomBy } from "./viewport";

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
          aria-pressed={showsBounds.value}
          onClick={() => (showsBounds.value = !showsBounds.peek())}
        >
          Bounds
        </Button>
      )}
    </div>
  );
}
