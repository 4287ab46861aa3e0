// All of the main entry point, in every number type, and sheets.

import type { AnyNumberType, CompileOptions, Compiled } from "../api.js";
import { encoded, result } from "../calls.js";
import type { Diagnostic, Language, Options } from "../common.js";
import { loaded } from "../loaded.js";

export * from "../api.js";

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

export type SheetOptions = Options & { type?: AnyNumberType };
export type Inputs = Record<string, number | bigint | string>;

/** A set of equations, with its state. A bad one throws a `FormulaError`. */
export class Sheet {
  /** The one that it names, or else that of its options. */
  readonly language: Language;
  readonly inputs: Quantity[];
  readonly states: Quantity[];
  readonly outputs: Quantity[];
  /** Those of compiling it, and after a run those of that run. */
  warnings: Diagnostic[];
  /** Each state's value, where a run has changed it. Empty it to start again. */
  state: Record<string, string> = {};

  constructor(
    readonly text: string,
    readonly options: SheetOptions = {},
  ) {
    type Described = Pick<Sheet, "language" | "inputs" | "states" | "outputs" | "warnings">;
    const described = this.ask<Described>({});
    ({ inputs: this.inputs, states: this.states, outputs: this.outputs } = described);
    this.language = described.language;
    this.warnings = described.warnings;
  }

  /** Gives the outputs as the command prints them, and moves every state on. A run that fails changes none. */
  calculate(inputs: Inputs = {}): Record<string, string> {
    type Ran = Record<"outputs" | "states", Record<string, string>> & { warnings: Diagnostic[] };
    const ran = this.ask<Ran>({ work: "run", variables: { ...this.state, ...inputs } });
    this.state = ran.states;
    this.warnings = ran.warnings;
    return ran.outputs;
  }

  /** The same, with outputs as numbers. For complex ones and integers past 2^53, use `calculate`. */
  run(inputs: Inputs = {}): Record<string, number> {
    const outputs = Object.entries(this.calculate(inputs));
    return Object.fromEntries(outputs.map(([name, text]) => [name, Number(text)]));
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
  compile(options: Pick<CompileOptions, "order" | "strip" | "header"> = {}): Compiled {
    return this.ask({ ...options, work: "compile" });
  }

  private ask<T>(request: object): T {
    return result(loaded.sheet(this.text, encoded({ ...this.options, ...request })));
  }
}
