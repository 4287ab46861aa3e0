// Asks the module for all that the page shows. It runs apart, so that the page can end it.

import * as exprloom from "../package/browser.js";
import type { Calculation, Compiled, Diagnostic } from "../package/api.js";
import type { State } from "./state.js";

const PLOT_POINTS = 400;

export interface Report {
  diagnostics: Diagnostic[];
  builtInGrammar: string | null;
  markup: Record<"MathML" | "HTML" | "LaTeX", string> | undefined;
  values: [string, string][];
  /** Or else why there is none. */
  calculation: Calculation | string;
  plot: { over: string; inputs: number[]; results: number[] } | undefined;
  compiled: Compiled | undefined;
  tree: string | undefined;
}

export type Message = { kind: "ready" | "crashed" } | { kind: "report"; report: Report };

/** Anything but a refusal is a trap, and is passed on. */
function attempt<T>(work: () => T, refused?: (error: Error) => void): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof exprloom.FormulaError || error instanceof TypeError)) throw error;
    refused?.(error);
    return undefined;
  }
}

function plot(state: State, options: exprloom.ValueOptions, names: string[]): Report["plot"] {
  const over = names.includes(state.over) ? state.over : names[0];
  if (over === undefined) return undefined;
  const [from, to] = [Number(state.from), Number(state.to)];
  const inputs = Array.from(
    { length: PLOT_POINTS + 1 },
    (_, at) => from + ((to - from) * at) / PLOT_POINTS,
  );
  const results = attempt(() => exprloom.tabulate(state.formula, over, inputs, options));
  return results && { over, inputs, results };
}

function report(state: State): Report {
  const { formula, language, grammar } = state;
  const type = language === "tcl" ? undefined : state.type;
  const options = { language, grammar };
  const diagnostics = exprloom.check(formula, options);
  const isSound = diagnostics.every((found) => found.severity !== "error");
  const names = attempt(() => exprloom.variables(formula, options)) ?? [];
  const values = names.map((name): [string, string] => [name, state.values.get(name) ?? "1"]);
  const withValues = { ...options, variables: Object.fromEntries(values) };

  let reason = "Mend the formula to see its value.";
  const explain = (error: Error): void => {
    if (!isSound) return;
    reason = `No value: ${error.message}.`;
    // A picture that is no calculation is no mistake, but a failed calculation is.
    const found = error instanceof exprloom.FormulaError ? error.diagnostics : [];
    diagnostics.push(...found.filter(({ code }) => /^E0[35]/.test(code)));
  };
  const calculation = attempt(() => exprloom.calculate(formula, { ...withValues, type }), explain);

  const render = (to: exprloom.RenderOptions["to"]): string =>
    exprloom.render(formula, { ...options, to });
  const builtInGrammar = exprloom.grammarText(language);
  const pest = state.showsGrammar ? (grammar ?? builtInGrammar) : null;
  return {
    diagnostics,
    builtInGrammar,
    markup: attempt(() => ({
      LaTeX: render("latex"),
      MathML: render("mathml"),
      HTML: render("html"),
    })),
    values,
    calculation: calculation ?? reason,
    plot: plot(state, withValues, names),
    compiled: attempt(() => exprloom.compile(formula, { ...options, type })),
    tree: pest === null ? undefined : attempt(() => exprloom.parseTree(pest, formula)),
  };
}

function send(message: Message): void {
  postMessage(message);
}

addEventListener("message", ({ data }: MessageEvent<State>) => {
  try {
    send({ kind: "report", report: report(data) });
  } catch {
    send({ kind: "crashed" });
  }
});
send({ kind: "ready" });
