import { signal } from "@preact/signals";
import { ModelPane } from "../editor/ModelPane";
import { GraphPane } from "../graph/GraphPane";
import { Player } from "../player/Player";
import { SidePane } from "../reconfigure/SidePane";
import { filled, pane } from "../state/view";
import { dialog } from "../ui/Dialog";
import { Notices } from "../ui/Notices";
import { Splitter } from "../ui/Splitter";
import { Tabs } from "../ui/Tabs";
import { StatusBar } from "./StatusBar";
import { TopBar } from "./TopBar";

const modelShare = signal(29);
const sideShare = signal(27);

const PANES = [
  ["model", "Model"],
  ["graph", "Graph"],
  ["answer", "Answer"],
] as const;

function Panes() {
  return (
    <main
      data-pane={pane.value}
      data-filled={filled.value}
      style={{ "--model": `${modelShare}%`, "--side": `${sideShare}%` }}
    >
      <ModelPane />
      <Splitter label="Width of the model" share={modelShare} side="left" />
      <GraphPane player={<Player />} />
      <Splitter label="Width of the answer" share={sideShare} side="right" />
      <SidePane />
    </main>
  );
}

export function App() {
  return (
    <>
      <TopBar />
      <Notices />
      <Panes />
      <StatusBar />
      <nav class="pane-switch" aria-label="Panes">
        <Tabs label="Panes" options={PANES} value={pane.value} onChange={(next) => (pane.value = next)} />
      </nav>
      {dialog.value}
    </>
  );
}
