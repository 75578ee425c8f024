import { signal } from "@preact/signals";
import type { FunctionComponent } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { notifyOfError } from "./Notices";

/** A component whose code is fetched when it is first shown, which keeps it out of the first screen. */
export function lazy<Props extends object>(load: () => Promise<FunctionComponent<Props>>) {
  const loaded = signal<FunctionComponent<Props> | null>(null);
  const fetchOnce = () => {
    if (!loaded.peek()) load().then((component) => (loaded.value = component), notifyOfError);
  };
  return function Lazy(props: Props) {
    useLayoutEffect(fetchOnce, []);
    const Component = loaded.value;
    return Component && <Component {...props} />;
  };
}
