import { openModel } from "../state/documents";
import { headingOf } from "../state/examples";
import { MenuItem } from "../ui/Menu";

const files = import.meta.glob<string>("../../../crate/models/*.tdes", {
  query: "?raw",
  import: "default",
  eager: true,
});

/** Shortest first, which is also simplest first. */
const MODELS = Object.values(files).sort((a, b) => a.length - b.length);

export const ExampleItems = () =>
  MODELS.map((model) => <MenuItem key={model} {...headingOf(model)} onClick={() => openModel({ model })} />);
