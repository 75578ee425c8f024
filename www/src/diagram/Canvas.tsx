// A diagram that is laid out for its pane, and can be panned and zoomed.

import type { ComponentChildren } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { Diagram, type DiagramProps } from "./Diagram";
import type { Bundle, Drawing } from "./drawing";
import { levelsOf, namedFrom } from "./lettering";
import { type Placed, usePlaced } from "./usePlaced";
import { Viewport, type ViewportProps } from "./Viewport";

interface Props extends DiagramProps, ViewportProps {
  drawing: Drawing;
  /** The state to keep in sight. */
  focus?: number;
  isEmphasised?: (bundle: Bundle) => boolean;
  /** Changes the layout before it is drawn. */
  adjust?: (placed: Placed) => Placed;
  /** Is drawn over the diagram, in its coordinates. */
  overlay?: (placed: Placed) => ComponentChildren;
}

export function Canvas(props: Props) {
  const { drawing, focus, isEmphasised, adjust, overlay, children } = props;
  const svg = useRef<SVGSVGElement>(null);
  const { placed: laidOut, error, isPending } = usePlaced(drawing, svg, isEmphasised, props.still);
  const placed = laidOut && (adjust?.(laidOut) ?? laidOut);
  const readableFrom = useMemo(
    () => laidOut && namedFrom(levelsOf(laidOut.drawing.shapes)),
    [laidOut?.drawing],
  );
  const focused = placed?.drawing.shapes.findIndex(({ state }) => state.id === focus) ?? -1;
  return (
    <Viewport
      {...props}
      svg={svg}
      extent={placed?.layout}
      version={laidOut?.layout}
      focus={placed?.layout.centres[focused]}
      focusName={focus}
      home={placed?.layout.centres[0]}
      readableFrom={readableFrom}
      isBusy={isPending}
      picture={(scale) =>
        placed && (
          <>
            <Diagram {...props} placed={placed} scale={scale} />
            {overlay?.(placed)}
          </>
        )
      }
    >
      {(error || isPending) && (
        <p class={`canvas-note ${error ? "" : "delayed"}`}>{error ?? "Laying out…"}</p>
      )}
      {children}
    </Viewport>
  );
}
