// The analysis, which is a module of its own because few pages need it.

import { encoded, result } from "../calls.js";
import type { Diagnostic, Options, Span } from "../common.js";
import * as module from "./module.js";

export * from "../common.js";

type Decimal = number | bigint | string;

export interface Question extends Options {
  /** By default `f64`. */
  type?: "f64" | "f32" | "q16.16" | "i32" | "i64";
  /** For a sheet, these take the place of its own. */
  ranges?: Record<string, [low: Decimal, high: Decimal, step?: Decimal]>;
  /** Inputs that have one value. */
  variables?: Record<string, Decimal>;
  /** The math library that the device calls. By default the sheet's, or else `rust`. */
  libm?: "rust" | "c" | "avr";
  maxError?: number;
  /** How much work the search may do; by default 100. */
  effort?: number;
  /** Asks for `page` in the answer. */
  page?: boolean;
}

/** An operation or a constant that much of an output's error comes from. */
export interface Cause extends Span {
  /** From 0 to 1. */
  share: number;
  message: string;
  advice: string | null;
}

export interface Output {
  /** `null` for a bare formula. */
  name: string | null;
  /** `null` if every run fails. An end that is not known is `null` too. */
  range: [number | null, number | null] | null;
  /** It covers one run. If there is none, `unknown` says why. */
  errorBound: number | null;
  unknown: string | null;
  /** The bound after any number of runs. `null` if no state feeds back. */
  longRun: { errorBound: number | null; unknown: string | null } | null;
  errorSeen: number | null;
  worstInput: Record<string, string> | null;
  /** Whether every input was tried, so that the bound is the worst error itself. */
  exact: boolean;
  causes: Cause[];
}

export interface Fault extends Span {
  kind: "overflow" | "division_by_zero" | "domain" | "out_of_range";
  /** `null` if the fault is neither found nor ruled out. */
  input: Record<string, string> | null;
  message: string;
  advice: string;
}

export interface Analysis {
  type: NonNullable<Question["type"]>;
  /** No step can fail, and every output is proved to be within `maxError`. */
  holds: boolean;
  outputs: Output[];
  /** The next value of each state that has a range. */
  states: Output[];
  faults: Fault[];
  assumptions: string[];
  warnings: Diagnostic[];
  /** The report that the command prints. */
  text: string;
  /** The same as an HTML document, with plots. */
  page: string | null;
}

/** Proves that a formula cannot fail on the ranges, and bounds its error. It may take seconds. */
export function analyze(formula: string, question: Question = {}): Analysis {
  return result(module.analyze(formula, false, encoded(question)));
}

/** The same for the text of a sheet, which has ranges of its own. */
export function analyzeSheet(sheet: string, question: Question = {}): Analysis {
  return result(module.analyze(sheet, true, encoded(question)));
}
