// Tells when an answer has been long in coming.

import { computed, effect, signal } from "@preact/signals";
import { checkedText, errors, halted } from "../engine/session";
import { guaranteed } from "./question";

const PATIENCE_MS = 4000;

/** The text whose answer is not there, whether it is being worked on or was cancelled. */
const unanswered = computed(() => {
  const failure = halted.value ?? guaranteed.failure.value;
  const isCancelled = failure?.kind === "cancelled";
  const isAwaited = !halted.value && guaranteed.stale.value;
  return errors.value.length === 0 && (isAwaited || isCancelled) ? checkedText.value : undefined;
});

const slowText = signal<string | null>(null);

effect(() => {
  const awaited = unanswered.value;
  if (awaited !== slowText.peek()) slowText.value = null;
  if (awaited === undefined || halted.value || !guaranteed.stale.value) return;
  const timer = setTimeout(() => (slowText.value = awaited), PATIENCE_MS);
  return () => clearTimeout(timer);
});

/** It stays so after Cancel, which is when a way out is most wanted. */
export const isSlow = computed(() => slowText.value !== null);

export const bePatient = () => {
  slowText.value = null;
};
