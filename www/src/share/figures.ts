// The figures that are on screen.

import { display, playerTab } from "../state/view";

export type FigureFormat = "svg" | "png" | "tex";

export interface Figure {
  name: string;
  part: "graph" | "player";
  /** Finds its drawings. Several stand side by side. */
  selector: string;
  /** Finds where they go, since some are not drawn while their pane is hidden. */
  place: string;
}

const GRAPH_NAMES = { graph: "Graph", overview: "Overview", table: "Graph", tree: "Tree" };

export const figures = (): Figure[] => [
  {
    name: GRAPH_NAMES[display.peek()],
    part: "graph",
    selector: ".graph-pane > :not(.player-pane) .diagram",
    place: ".canvas > svg, .locals figure",
  },
  playerTab.peek() === "timeline"
    ? { name: "Timeline", part: "player", selector: ".timeline .lanes", place: ".timeline" }
    : { name: "Components", part: "player", selector: ".player .diagram", place: ".miniature" },
];
