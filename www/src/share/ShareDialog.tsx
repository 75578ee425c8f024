import { useEffect, useState } from "preact/hooks";
import { showInAddress } from "../state/documents";
import { encodeLink } from "../state/link";
import { saveModel } from "../state/saving";
import { simulation } from "../state/simulation";
import { takeSnapshot } from "../state/snapshot";
import { Button } from "../ui/controls";
import { Dialog, dialog } from "../ui/Dialog";
import { notifyOfError } from "../ui/Notices";
import { grouped } from "../ui/words";

/** Beyond this, mail and chat programs are known to cut links. */
const SAFE_LENGTH = 2000;

function ShareDialog({ link }: { link: string }) {
  const [isCopied, setCopied] = useState(false);
  const copy = () =>
    navigator.clipboard?.writeText(link).then(
      () => setCopied(true),
      () => setCopied(false),
    );
  useEffect(() => void copy(), []);
  return (
    <Dialog title="Share">
      <p>This link holds the model, the question and the view. Nothing is uploaded.</p>
      {simulation.peek().moves.length > 0 && (
        <p class="quiet">
          The steps of the simulation are not in it. To share the state that you have reached, choose "Ask
          from here" first.
        </p>
      )}
      <input class="mono" aria-label="Link" value={link} readOnly data-first />
      {link.length > SAFE_LENGTH && (
        <p class="callout bad">
          The link has {grouped(link.length)} characters. Mail and chat programs may cut one of more than{" "}
          {grouped(SAFE_LENGTH)}, so the file is safer.
        </p>
      )}
      <div class="row">
        <span class="spacer quiet" aria-live="polite">
          {isCopied && "Copied to the clipboard."}
        </span>
        <Button class="" onClick={saveModel}>
          Save the file
        </Button>
        <Button class="primary" onClick={copy}>
          Copy link
        </Button>
      </div>
    </Dialog>
  );
}

export function share() {
  try {
    const hash = encodeLink(takeSnapshot());
    showInAddress(hash);
    dialog.value = <ShareDialog link={location.href.split("#")[0] + hash} />;
  } catch (error) {
    notifyOfError(error);
  }
}
