// How options reach a WebAssembly module, and its answers come back.

import { FormulaError, type Diagnostic } from "./common.js";

export function result<T>(json: string): T {
  const answer = JSON.parse(json) as { result: T; diagnostics?: Diagnostic[]; misuse?: string };
  if (answer.diagnostics) throw new FormulaError(answer.diagnostics);
  if (answer.misuse) throw new TypeError(answer.misuse);
  return answer.result;
}

/** Numbers travel as text, which keeps large integers whole. */
export function encoded(options: object): string {
  return JSON.stringify(options, (_, value: unknown) =>
    typeof value === "number" || typeof value === "bigint" ? String(value) : value,
  );
}
