// A link is `#v1:` and unpadded base64url of raw DEFLATE of UTF-8 JSON.

import { deflateSync, Inflate } from "fflate";

const PREFIX = "#v1:";
const MAX_INFLATED_BYTES = 16 << 20;
/** Browsers refuse addresses of much more than a megabyte. */
const MAX_DEFLATED_BYTES = 750_000;
/** DEFLATE expands at most about a thousandfold, so one step this long overshoots the limit by little. */
const STEP_BYTES = 1024;

class LinkError extends Error {}

const damaged = () =>
  new LinkError(
    "This link is cut off or damaged. Mail and chat programs often shorten long links: ask for it again, or for the .tdes file.",
  );

export const isLink = (hash: string) => /^#v\d+(:|%3a)/i.test(hash);

export function encodeLink(payload: { model: string }): string {
  const json = new TextEncoder().encode(JSON.stringify(payload));
  const bytes = json.length <= MAX_INFLATED_BYTES && deflateSync(json, { level: 9 });
  if (!bytes || bytes.length > MAX_DEFLATED_BYTES)
    throw new LinkError("This model is too large for a link. Save it as a file, under Export.");
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return PREFIX + btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replace(/=+$/, "");
}

/** Throws a `LinkError` whose message is for the user. */
export function decodeLink(hash: string): { model: string } & Record<string, unknown> {
  try {
    // Some programs escape the colon, wrap the line, or take the full stop after a link into it.
    const tidy = decodeURIComponent(hash)
      .replace(/\s/g, "")
      .replace(/[.,;)>]$/, "");
    if (!tidy.startsWith(PREFIX)) {
      throw new LinkError(
        "This link is from a newer Retick. Reload the page while online to get that version.",
      );
    }
    const binary = atob(tidy.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const payload: unknown = JSON.parse(inflate(Uint8Array.from(binary, (byte) => byte.charCodeAt(0))));
    if (payload && typeof payload === "object" && "model" in payload && typeof payload.model === "string") {
      return { ...payload, model: payload.model };
    }
    throw new LinkError("This link holds no model.");
  } catch (error) {
    throw error instanceof LinkError ? error : damaged();
  }
}

function inflate(bytes: Uint8Array): string {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  const inflater = new Inflate((chunk, isLast) => {
    size += chunk.length;
    if (size > MAX_INFLATED_BYTES) {
      throw new LinkError(
        `This link unpacks to more than ${MAX_INFLATED_BYTES >> 20} MB, so it was not opened. Ask for the .tdes file.`,
      );
    }
    text += decoder.decode(chunk, { stream: !isLast });
  });
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    inflater.push(bytes.subarray(start, start + STEP_BYTES), start + STEP_BYTES >= bytes.length);
  }
  return text;
}
