// What the page shows of a formula or a sheet.

import { FormulaError, type Diagnostic } from "../package/common.js";
import type { Compiled, Quantity } from "../package/full/api.js";

/** A number that the user can change. */
export interface Field extends Partial<Pick<Quantity, "range" | "step" | "description">> {
  name: string;
  value: string;
}

export interface Result {
  /** A formula's own has none. */
  name?: string;
  value: string;
  description?: string | null;
}

export interface Report {
  diagnostics: Diagnostic[];
  /** Or else why there are none. */
  results: Result[] | string;
  /** Absent while a sheet has mistakes. */
  fields?: Field[];
  compiled?: Compiled;

  builtInGrammar?: string | null;
  markup?: Record<"MathML" | "HTML" | "LaTeX", string>;
  plot?: { over: string; inputs: number[]; results: number[] };
  tree?: string;

  /** A sheet's calculation report, as an HTML document. */
  page?: string;
  nextState?: [string, string][];
}

/** Anything but a refusal is a trap, and is passed on. */
export function attempt<T>(work: () => T, refused?: (error: Error) => void): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FormulaError || error instanceof TypeError)) throw error;
    refused?.(error);
    return undefined;
  }
}
