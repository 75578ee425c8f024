import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Bundle, Drawing } from "./drawing";
import { layOut } from "./layout";
import type { Box, Layout } from "./sketch";

export interface Placed {
  drawing: Drawing;
  layout: Layout;
}

const USUAL_FRAME: Box = { width: 600, height: 450 };
/** A frame whose side grows or shrinks by this factor gets a new layout. */
const RESHAPED = 1.25;

/** The frame's size when it was first seen, or when it last changed a lot. */
function useShape(frame: RefObject<Element | null>, isFixed?: boolean) {
  const [shape, setShape] = useState<Box>();
  useLayoutEffect(() => {
    const isFar = (a: number, b: number) => Math.max(a / b, b / a) > RESHAPED;
    const measure = () => {
      const { clientWidth: width = 0, clientHeight: height = 0 } = frame.current ?? {};
      setShape((old = USUAL_FRAME) => {
        const isNew =
          old === USUAL_FRAME || (!isFixed && (isFar(width, old.width) || isFar(height, old.height)));
        return width && height && isNew ? { width, height } : old;
      });
    };
    measure();
    const observer = new ResizeObserver(measure);
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  return shape;
}

/** Lays a drawing out to suit its frame. The previous one stays until the new one is ready. */
export function usePlaced(
  drawing: Drawing,
  frame: RefObject<Element | null>,
  isEmphasised?: (bundle: Bundle) => boolean,
  keepsFirstShape?: boolean,
) {
  const [state, setState] = useState<{ placed?: Placed; shape?: Box; error?: string }>({});
  const shape = useShape(frame, keepsFirstShape);
  useEffect(() => {
    if (!shape) return;
    const abort = new AbortController();
    const indices = new Map(drawing.shapes.map(({ state }, index) => [state.id, index]));
    const sketch = {
      nodes: drawing.shapes.map(({ width, height }) => ({ width, height })),
      edges: drawing.bundles.map((bundle) => ({
        from: indices.get(bundle.from) ?? 0,
        to: indices.get(bundle.to) ?? 0,
        label: bundle.label,
        emphasis: isEmphasised?.(bundle) ?? false,
      })),
      frame: shape,
      keepsLayers: drawing.isComponent,
    };
    layOut(sketch, abort.signal).then(
      (layout) => abort.signal.aborted || setState({ placed: { drawing, layout }, shape }),
      (error: unknown) =>
        abort.signal.aborted || setState({ error: error instanceof Error ? error.message : String(error) }),
    );
    return () => abort.abort();
  }, [drawing, shape]);
  const { placed, error } = state;
  return { placed, error, isPending: !error && (placed?.drawing !== drawing || state.shape !== shape) };
}
