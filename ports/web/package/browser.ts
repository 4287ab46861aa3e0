import { provide } from "./loaded.js";
import * as module from "./core.js";

await module.default();
provide("core", module);

export * from "./api.js";
