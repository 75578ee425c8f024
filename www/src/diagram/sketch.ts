// What goes to the layout worker, and what comes back.

export type Point = [x: number, y: number];

export interface Box {
  width: number;
  height: number;
}

export interface Sketch {
  nodes: Box[];
  edges: { from: number; to: number; label: Box; emphasis: boolean }[];
  /** The shape of the space to fill. */
  frame: Box;
  /** Never on a grid, where one more node would move all the others. */
  keepsLayers?: boolean;
}

export interface Extent extends Box {
  /** The top left corner, where that is not [0, 0]. */
  origin?: Point;
}

export interface Layout extends Extent {
  centres: Point[];
  edges: { curve: Point[]; tip: Point; label: Point }[];
}
