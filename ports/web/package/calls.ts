// How options reach a WebAssembly module, and its answers come back.

import { FormulaError, type Diagnostic } from "./common.js";

export function result<T>(given: unknown): T {
  const answer = given as { result: T; diagnostics?: Diagnostic[]; misuse?: string };
  if (answer.diagnostics) throw new FormulaError(answer.diagnostics);
  if (answer.misuse) throw new TypeError(answer.misuse);
  return answer.result;
}

/** A plain copy. Numbers travel as text, which keeps large integers whole. */
export function encoded(options: object): unknown {
  const asText = (_: string, value: unknown): unknown =>
    typeof value === "number" || typeof value === "bigint" ? String(value) : value;
  return JSON.parse(JSON.stringify(options, asText));
}
