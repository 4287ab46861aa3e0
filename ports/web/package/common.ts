// What every entry point shares.

export type Language = "mep" | "asciimath" | "asciimath2ml" | "meval" | "emexpr" | "cexpr" | "tcl";

export interface Options {
  /** By default `asciimath` for `render`, and `mep` for the rest. */
  language?: Language;
  /** How MEP reads signs and powers. */
  precedence?: "mep" | "textbook";
  degrees?: boolean;
  /** AsciiMath's decimal mark, and what separates its cells. */
  decimal?: "." | ",";
  separator?: "," | ";";
  /** Functions such as `f(x) = x^2`, in the formula's language. */
  definitions?: string[];
  /** An edited copy of `grammarText`. Run one that you do not trust in a worker that you can end. */
  grammar?: string;
  /** The codes of warnings to leave out, such as `W0101`. */
  allow?: string[];
}

/** Indices into a JavaScript string. */
export interface Span {
  start: number;
  end: number;
}

export interface Label extends Span {
  line: number;
  column: number;
  message: string;
}

export interface Fix extends Span {
  replacement: string;
  /** Whether it cannot change what the formula computes. */
  safe: boolean;
}

export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  /** The text that the labels and fixes point into. */
  source: "formula" | "grammar" | "definition";
  /** The first is the primary one. */
  labels: Label[];
  help: string | null;
  fixes: Fix[];
}

/** Thrown for a bad formula or grammar. Bad options throw a `TypeError`. */
export class FormulaError extends Error {
  override name = "FormulaError";

  constructor(readonly diagnostics: Diagnostic[]) {
    super(diagnostics.find((found) => found.severity === "error")?.message);
  }
}
