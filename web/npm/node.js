// Node cannot fetch a file, so the module is read here, and is ready once it is imported.

import { readFileSync } from "node:fs";
import { initSync } from "./retick.js";

initSync({ module: readFileSync(new URL("./retick_bg.wasm", import.meta.url)) });

export * from "./retick.js";
export { default } from "./retick.js";
