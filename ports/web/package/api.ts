// Gives types to the WebAssembly module, which does all the work.

import { encoded, result } from "./calls.js";
import { FormulaError, type Diagnostic, type Language, type Options } from "./common.js";
import * as core from "./core.js";

export * from "./common.js";

/** Not for Tcl, which has values of its own. */
export type NumberType = "f64" | "f32";

export interface RenderOptions extends Options {
  /** By default `html` for mEval, and `mathml` for the rest. */
  to?: "mathml" | "html" | "latex";
  inline?: boolean;
  /** Spells punctuation in text as references, so that Markdown leaves it alone. */
  escapePunctuation?: boolean;
  /** Puts the source into the MathML, as an annotation. */
  annotate?: boolean;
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
  /** Absent if there are none. */
  warnings?: Diagnostic[];
}

/** Every error and warning. AsciiMath and mEval are checked as notation, not as calculations. */
export function check(formula: string, options: Options = {}): Diagnostic[] {
  try {
    return result(core.check(formula, encoded(options)));
  } catch (error) {
    if (error instanceof FormulaError) return error.diagnostics;
    throw error;
  }
}

export function render(formula: string, options: RenderOptions = {}): string {
  return result(core.render(formula, encoded(options)));
}

/** As in the asciimath2ml package, whose dialect this reads. */
export function asciiToMathML(input: string, inline = false, escapePunctuation = false): string {
  return render(input, { language: "asciimath2ml", inline, escapePunctuation });
}

/** The names that need a value, in order of first use. */
export function variables(formula: string, options: Options = {}): string[] {
  return result(core.variables(formula, encoded(options)));
}

/** The result as text. One that is not finite is an error. */
export function calculate(
  formula: string,
  options: ValueOptions & { type?: NumberType } = {},
): Calculation {
  return result(core.calculate(formula, encoded(options)));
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
  options: ValueOptions = {},
): number[] {
  const answer = core.tabulate(formula, variable, Float64Array.from(inputs), encoded(options));
  return result<(number | null)[]>(answer).map((value) => value ?? NaN);
}

/** An image for the VM on a device. */
export function compile(formula: string, options: CompileOptions = {}): Compiled {
  const compiled = result<Omit<Compiled, "image"> & { image: number[] }>(
    core.compile(formula, encoded(options)),
  );
  return { ...compiled, image: Uint8Array.from(compiled.image) };
}

/** A language's pest grammar. EmExpr, cexpr and Tcl have none. */
export function grammarText(language: Language): string | null {
  return result(core.grammarText(encoded({ language })));
}

/** A drawing of the rules that any pest grammar matches in a text. */
export function parseTree(grammar: string, text: string, rule = "formula"): string {
  return result(core.parseTree(grammar, rule, text));
}

/** An input, a state or an output of a sheet. */
export interface Quantity {
  name: string;
  /** The comment at the end of its statement. */
  description: string | null;
  /** An input's default, or a state's starting value. */
  default: number | null;
  range: [number, number] | null;
  step: number | null;
}

export type SheetOptions = Options & { type?: NumberType };
export type Inputs = Record<string, number>;

/** A set of equations, with its state. A bad one throws a `FormulaError`. */
export class Sheet {
  readonly inputs: Quantity[];
  readonly states: Quantity[];
  readonly outputs: Quantity[];
  /** Those of compiling it, and after a run those of that run. */
  warnings: Diagnostic[];
  /** Each state's value, where a run has changed it. Empty it to start again. */
  state: Inputs = {};

  constructor(
    readonly text: string,
    readonly options: SheetOptions = {},
  ) {
    type Described = Pick<Sheet, "inputs" | "states" | "outputs"> & { warnings?: Diagnostic[] };
    const described = this.ask<Described>({});
    ({ inputs: this.inputs, states: this.states, outputs: this.outputs } = described);
    this.warnings = described.warnings ?? [];
  }

  /** Gives the outputs, and moves every state on. A run that fails changes none. */
  run(inputs: Inputs = {}): Record<string, number> {
    type Ran = Record<"outputs" | "states", [string, number][]> & { warnings?: Diagnostic[] };
    const ran = this.ask<Ran>({ work: "run", variables: { ...this.state, ...inputs } });
    this.state = Object.fromEntries(ran.states);
    this.warnings = ran.warnings ?? [];
    return Object.fromEntries(ran.outputs);
  }

  /** Its warnings, and the examples that fail. */
  check(): Diagnostic[] {
    return this.ask({ work: "check" });
  }

  /** Its equations; worked, if every input has a value. */
  render(inputs: Inputs = {}, to: "mathml" | "html" | "latex" | "page" = "mathml"): string {
    return this.ask({ work: "render", to, variables: { ...this.state, ...inputs } });
  }

  /** An image, whose variables are the inputs, states and outputs unless `order` lists them. */
  compile(options: Pick<CompileOptions, "order" | "strip"> = {}): Compiled {
    const compiled = this.ask<Omit<Compiled, "image"> & { image: number[] }>({
      ...options,
      work: "compile",
    });
    return { ...compiled, image: Uint8Array.from(compiled.image) };
  }

  private ask<T>(request: object): T {
    return result(core.sheet(this.text, encoded({ ...this.options, ...request })));
  }
}
