import { fill } from "../state/view";

/** Escape brings all panes back, unless it has something nearer to close or to clear. */
export function handleEscape() {
  addEventListener("keydown", ({ key, defaultPrevented, target }) => {
    const isClearing = target instanceof HTMLInputElement && target.type === "search" && target.value !== "";
    const isTaken = defaultPrevented || isClearing || document.querySelector("dialog[open]");
    if (key === "Escape" && !isTaken) fill(null);
  });
}
