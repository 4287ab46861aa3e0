// Markup alone, for a page that only shows formulas.

import { encoded, result } from "../calls.js";
import type { Options } from "../common.js";
import { loaded } from "../loaded.js";

export * from "../common.js";

export interface RenderOptions extends Options {
  /** By default `html` for mEval, and `mathml` for the rest. */
  to?: "mathml" | "html" | "latex";
  inline?: boolean;
  /** Spells punctuation in text as references, so that Markdown leaves it alone. */
  escapePunctuation?: boolean;
  /** Puts the source into the MathML, as an annotation. */
  annotate?: boolean;
}

export function render(formula: string, options: RenderOptions = {}): string {
  return result(loaded.render(formula, encoded(options)));
}

/** As in the asciimath2ml package, whose dialect this reads. */
export function asciiToMathML(input: string, inline = false, escapePunctuation = false): string {
  return render(input, { language: "asciimath2ml", inline, escapePunctuation });
}
