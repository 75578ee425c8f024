import "./app/requirements";
// These come before the sheets that components import, which refine them.
import "./styles/base.css";
import "./styles/frame.css";
import "./styles/panes.css";
import "./styles/popups.css";
import "./styles/editor.css";
import "./styles/graph.css";
import "./styles/lists.css";
import "./styles/answer.css";
import "./styles/fields.css";
import "./styles/player.css";
import { render } from "preact";
import { App } from "./app/App";
import { handleEscape } from "./app/escape";
import { reportMissingFiles } from "./app/missingFiles";
import { restoreTheme } from "./app/theme";
import { acceptFiles } from "./share/files";
import { startDocuments } from "./state/documents";
import { handleHistoryKeys } from "./state/editor";

/** The offline cache waits, so that filling it does not compete with the first screen. */
const OFFLINE_DELAY_MS = 1500;

restoreTheme();
reportMissingFiles();
startDocuments();
acceptFiles();
handleHistoryKeys();
handleEscape();
render(<App />, document.getElementById("app") ?? document.body);

if (import.meta.env.PROD) {
  // Where service workers are refused, as on plain http, the page simply needs the network.
  setTimeout(() => navigator.serviceWorker?.register("offline.js").catch(() => {}), OFFLINE_DELAY_MS);
}
