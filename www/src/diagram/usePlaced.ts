import type { RefObject } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Bundle, Drawing } from "./drawing";
import { layOut } from "./layout";
import type { Box, Layout } from "./layout.worker";

export interface Placed {
  drawing: Drawing;
  layout: Layout;
}

const USUAL_FRAME: Box = { width: 600, height: 450 };

/** Lays a drawing out to suit its frame. The previous one stays until the new one is ready. */
export function usePlaced(
  drawing: Drawing,
  frame: RefObject<HTMLElement | null>,
  isEmphasised?: (bundle: Bundle) => boolean,
) {
  const [state, setState] = useState<{ placed?: Placed; error?: string }>({});
  useEffect(() => {
    const abort = new AbortController();
    const indices = new Map(drawing.shapes.map((shape, index) => [shape.state.id, index]));
    const { clientWidth: width = 0, clientHeight: height = 0 } = frame.current ?? {};
    const sketch = {
      nodes: drawing.shapes.map(({ width, height }) => ({ width, height })),
      edges: drawing.bundles.map((bundle) => ({
        from: indices.get(bundle.from) ?? 0,
        to: indices.get(bundle.to) ?? 0,
        label: bundle.label,
        emphasis: isEmphasised?.(bundle) ?? false,
      })),
      frame: width && height ? { width, height } : USUAL_FRAME,
    };
    layOut(sketch, abort.signal).then(
      (layout) => abort.signal.aborted || setState({ placed: { drawing, layout } }),
      (error: unknown) =>
        abort.signal.aborted || setState({ error: error instanceof Error ? error.message : String(error) }),
    );
    return () => abort.abort();
  }, [drawing]);
  return { ...state, isPending: !state.error && state.placed?.drawing !== drawing };
}
