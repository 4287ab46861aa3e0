// Each of three WebAssembly modules can do all that the one before can, so they share their wrappers.

import type * as full from "./full/module.js";

type Functions = Omit<typeof full, "default" | "initSync">;

const SIZES = ["render", "core", "full"] as const;

let size = -1;

/** The largest module so far. An entry point exports only what its own can do. */
export let loaded: Functions;

export function provide(name: (typeof SIZES)[number], module: Partial<Functions>): void {
  if (SIZES.indexOf(name) > size) [size, loaded] = [SIZES.indexOf(name), module as Functions];
}
