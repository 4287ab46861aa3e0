// Gives types to the WebAssembly module, which does all the work.

import { encoded, result } from "./calls.js";
import { FormulaError, type Diagnostic, type Language, type Options } from "./common.js";
import { loaded } from "./loaded.js";

export * from "./render/api.js";

/** Not for Tcl, which has values of its own. */
export type NumberType = "f64" | "f32";

/** Every number type that a formula or a sheet can be calculated in. */
export type AnyNumberType = NumberType | "i32" | "i64" | "q16.16" | "complex" | "dynamic";

interface Typed {
  /** By default `f64`. */
  type?: AnyNumberType;
}

/** For `check` and `tabulate`, which pass over a `type` that is meant for `compile`. */
interface InType {
  /** By default `f64`. */
  numberType?: AnyNumberType;
}

export interface ValueOptions extends Options {
  variables?: Record<string, number | bigint | string>;
}

export interface CompileOptions extends Options {
  type?: NumberType;
  /** The variables, in the order that a device keeps them. By default, the order of first use. */
  order?: string[];
  /** Leaves the names out of the image. */
  strip?: boolean;
  /** Asks for a C header too, whose identifiers start with this. */
  header?: string;
}

export interface Calculation {
  /** As the command prints it. After a last assignment, the value that was assigned. */
  value: string;
  assigned: Record<string, string>;
  /** Absent if there are none. */
  warnings?: Diagnostic[];
}

export interface Compiled {
  image: Uint8Array<ArrayBuffer>;
  variables: string[];
  listing: string;
  /** If it was asked for. */
  header?: string;
  /** Absent if there are none. */
  warnings?: Diagnostic[];
}

/** Every error and warning. AsciiMath and mEval are checked as notation, not as calculations. */
export function check(formula: string, options: Options & InType = {}): Diagnostic[] {
  try {
    return result(loaded.check(formula, encoded(options)));
  } catch (error) {
    if (error instanceof FormulaError) return error.diagnostics;
    throw error;
  }
}

/** The names that need a value, in order of first use. */
export function variables(formula: string, options: Options = {}): string[] {
  return result(loaded.variables(formula, encoded(options)));
}

/** The result as text. One that is not finite is an error. */
export function calculate(formula: string, options: ValueOptions & Typed = {}): Calculation {
  const calculation = result<Calculation>(loaded.calculate(formula, encoded(options)));
  const byName = Object.entries(calculation.assigned).sort(([a], [b]) => (a < b ? -1 : 1));
  return { ...calculation, assigned: Object.fromEntries(byName) };
}

/** The result as a number. For Tcl's strings and large integers, use `calculate`. */
export function evaluate(formula: string, options: ValueOptions = {}): number {
  return Number(calculate(formula, options).value.replace(/^(-?)Inf$/, "$1Infinity"));
}

/** The result for each value of one variable; `NaN` where there is no finite one. */
export function tabulate(
  formula: string,
  variable: string,
  inputs: ArrayLike<number>,
  options: ValueOptions & InType = {},
): number[] {
  return result(loaded.tabulate(formula, variable, Float64Array.from(inputs), encoded(options)));
}

/** An image for the VM on a device. */
export function compile(
  formula: string,
  options: Omit<CompileOptions, "type"> & Typed = {},
): Compiled {
  return result(loaded.compile(formula, encoded(options)));
}

/** A language's pest grammar. EmExpr, cexpr and Tcl have none. */
export function grammarText(language: Language): string | null {
  return result(loaded.grammarText(encoded({ language })));
}

/** A drawing of the rules that any pest grammar matches in a text. */
export function parseTree(grammar: string, text: string, rule = "formula"): string {
  return result(loaded.parseTree(grammar, rule, text));
}
