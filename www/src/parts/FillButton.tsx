import { type Fillable, fill, filled } from "../state/view";
import { IconButton } from "../ui/Icon";

export function FillButton({ part }: { part: Fillable }) {
  const isFilled = filled.value === part;
  return (
    <IconButton
      icon={isFilled ? "shrink" : "grow"}
      label={isFilled ? "Back to all panes" : `Fill the window with the ${part}`}
      class={`plain fill ${isFilled ? "on" : ""}`}
      onClick={() => fill(isFilled ? null : part)}
    />
  );
}
