import { readSetting, writeSetting } from "../state/storage";

const root = document.documentElement;

export function restoreTheme() {
  const saved = readSetting("theme");
  if (saved) root.dataset.theme = saved;
}

export function toggleTheme() {
  const isDark = root.dataset.theme
    ? root.dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
  writeSetting("theme", root.dataset.theme);
}
