import { provide } from "../loaded.js";
import * as module from "./module.js";

await module.default();
provide("full", module);

export * from "./api.js";
