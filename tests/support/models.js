import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { ROOT } from "./server.js";

export const caseModel = (name) => readFileSync(join(ROOT, `crate/tests/cases/${name}.tdes`), "utf8");
export const benchModel = (name) => readFileSync(join(ROOT, `crate/benches/models/${name}.tdes`), "utf8");

/** Built with Node's zlib, so that the format is checked against something other than the page. */
export const link = (payload) => `#v1:${deflateRawSync(JSON.stringify(payload)).toString("base64url")}`;
