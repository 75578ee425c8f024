// What a diagram cannot show of a block: its variables, its `require` line, and the `on` lines of one with no states.

import type { BlockOutline } from "retick";
import type { Drawing } from "../diagram/drawing";
import { editor, reveal } from "../state/editor";
import { currentState } from "../state/playback";
import { modelTab, pane } from "../state/view";
import { Button } from "../ui/controls";

function showLine(number: number) {
  modelTab.value = "text";
  pane.value = "model";
  // The editor takes the focus only once it is on show.
  requestAnimationFrame(() => {
    const { from, to } = editor.state.doc.line(Math.min(number, editor.state.doc.lines));
    reveal(from, to);
  });
}

export function BlockFacts({ block: { name: block, variables, requirement } }: { block: BlockOutline }) {
  const now = (name: string) =>
    currentState.value?.variables.find((each) => each.block === block && each.name === name)?.value;
  if (!requirement && variables.length === 0) return null;
  return (
    <ul class="tools block-facts" aria-label={`About ${block}`}>
      {requirement && (
        <li>
          <span class="mono">{requirement.text}</span>{" "}
          <Button onClick={() => showLine(requirement.line)}>Edit line {requirement.line}</Button>
        </li>
      )}
      {variables.map(({ name, least, most }) => (
        <li key={name}>
          <span class="mono">
            var <b>{name}</b> in {least}..{most}
          </span>
          {now(name) !== undefined && <span class="quiet">, now {now(name)}</span>}
        </li>
      ))}
    </ul>
  );
}

export function Rules({ block, drawing }: { block: BlockOutline; drawing: Drawing }) {
  const arrows = drawing.bundles.flatMap((bundle) => bundle.arrows);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section class="panel stack rules" aria-label={`Rules of ${block.name}`} tabIndex={0}>
      <p class="quiet">
        {block.requirement && arrows.length === 0
          ? "The supervisor keeps out of the states where this fails."
          : "This has no states of its own. It allows each of its events where the guard holds and the updates stay in range."}
      </p>
      {arrows.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>Event</th>
              <th>Guard and updates</th>
            </tr>
          </thead>
          <tbody>
            {arrows.map(({ event, action }, index) => (
              <tr key={index}>
                <th class="mono">{event}</th>
                <td class={action ? "mono" : "quiet"}>{action ?? "always"}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
