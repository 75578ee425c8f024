import { editor } from "./editor";
import { Problems } from "./Problems";

const mount = (host: HTMLDivElement | null) => void host?.append(editor.dom);

export function ModelPane() {
  return (
    <section class="pane model-pane" aria-label="Model">
      <div class="editor" ref={mount} />
      <Problems />
    </section>
  );
}
