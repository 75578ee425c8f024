// What the top bar opens, as one file to fetch.

export { ExportItems } from "../share/ExportMenu";
export { OpenItems } from "../share/OpenMenu";
export { share } from "../share/ShareDialog";
export { ExampleItems } from "./ExampleItems";
