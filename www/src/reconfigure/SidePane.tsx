import { sideTab } from "../state/view";
import { Tabs } from "../ui/Tabs";
import { Analysis } from "./Analysis";
import { Answer } from "./Answer";
import { Inspector } from "./Inspector";
import { Simulator } from "./Simulator";

const TABS = [
  ["answer", "Answer"],
  ["state", "State"],
  ["simulate", "Simulate"],
  ["analyse", "Analyse"],
] as const;

const PANELS = { answer: Answer, state: Inspector, simulate: Simulator, analyse: Analysis };

export function SidePane() {
  const Panel = PANELS[sideTab.value];
  return (
    <section class="pane side-pane" aria-label="Answer">
      <div class="bar">
        <Tabs label="Panels" options={TABS} value={sideTab.value} onChange={(tab) => (sideTab.value = tab)} />
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a panel that scrolls must be reachable by keyboard */}
      <div class="panel stack" role="tabpanel" tabIndex={0} aria-label={sideTab.value} key={sideTab.value}>
        <Panel />
      </div>
    </section>
  );
}
