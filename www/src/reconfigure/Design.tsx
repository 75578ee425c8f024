// From an answer to a decision: the worst case of every switch, and the bounds that meet a deadline.

import { checked, halted } from "../engine/session";
import { Trouble } from "../parts/Trouble";
import { isEmpty } from "../state/question";
import { MeetDeadline } from "./MeetDeadline";
import { Switches } from "./Switches";
import "./design.css";

export function Design() {
  if (halted.value && halted.value.kind !== "cancelled") return <Trouble failure={halted.value} />;
  if (!checked.value) return <p class="quiet delayed">This appears once the model has no errors.</p>;
  if (isEmpty.value)
    return <p class="callout bad">The supervisor is empty, so nothing is guaranteed. Answer says why.</p>;
  return (
    <>
      <Switches />
      <MeetDeadline />
    </>
  );
}
