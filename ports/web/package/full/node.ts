import { readFileSync } from "node:fs";

import { provide } from "../loaded.js";
import * as module from "./module.js";

module.initSync({ module: readFileSync(new URL("module_bg.wasm", import.meta.url)) });
provide("full", module);

export * from "./api.js";
