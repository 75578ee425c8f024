import { signal } from "@preact/signals";
import { ModelPane } from "../editor/ModelPane";
import { GraphPane } from "../graph/GraphPane";
import { SidePane } from "../reconfigure/SidePane";
import { dialog } from "./Dialog";
import { Notices } from "./Notices";
import { Splitter } from "./Splitter";
import { StatusBar } from "./StatusBar";
import { Tabs } from "./Tabs";
import { TopBar } from "./TopBar";
import { pane } from "./view";

const modelShare = signal(29);
const sideShare = signal(27);

const PANES = [
  ["model", "Model"],
  ["graph", "Graph"],
  ["answer", "Answer"],
] as const;

function Panes() {
  return (
    <main data-pane={pane.value} style={{ "--model": `${modelShare}%`, "--side": `${sideShare}%` }}>
      <ModelPane />
      <Splitter label="Width of the model" share={modelShare} side="left" />
      <GraphPane />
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
