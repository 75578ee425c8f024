import { signal } from "@preact/signals";
import type { FunctionComponent } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { notifyOfError } from "./Notices";

/** A component whose code is fetched when it is first shown, which keeps it out of the first screen. */
export function lazy<Props extends object>(load: () => Promise<FunctionComponent<Props>>) {
  const loaded = signal<FunctionComponent<Props> | null>(null);
  const preload = () => {
    if (!loaded.peek()) load().then((component) => (loaded.value = component), notifyOfError);
  };
  function Lazy(props: Props) {
    useLayoutEffect(preload, []);
    const Component = loaded.value;
    return Component && <Component {...props} />;
  }
  return Object.assign(Lazy, { preload });
}

const SIGNS_OF_USE = ["pointermove", "pointerdown", "keydown", "focusin"];

/** Fetches code at the first sign of a user, so that it is there by the time that they ask for it. */
export function preloadOnUse(...loads: (() => unknown)[]) {
  const waiting = new AbortController();
  const start = () => {
    waiting.abort();
    for (const load of loads) load();
  };
  for (const type of SIGNS_OF_USE) addEventListener(type, start, { capture: true, signal: waiting.signal });
}
