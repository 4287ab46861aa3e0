import { readFileSync } from "node:fs";

import { provide } from "./loaded.js";
import * as module from "./core.js";

module.initSync({ module: readFileSync(new URL("core_bg.wasm", import.meta.url)) });
provide("core", module);

export * from "./api.js";
