import * as exprloom from "../package/full/api.js";
import { type Report, attempt } from "./report.js";
import { type State, isWhole } from "./state.js";

const PLOT_POINTS = 400;

function plot(state: State, options: exprloom.ValueOptions, names: string[]): Report["plot"] {
  const over = names.includes(state.over) ? state.over : names[0];
  if (over === undefined) return undefined;
  const [from, to] = [Number(state.from), Number(state.to)];
  const even = Array.from(
    { length: PLOT_POINTS + 1 },
    (_, at) => from + ((to - from) * at) / PLOT_POINTS,
  );
  const inputs = isWhole(state.type) ? [...new Set(even.map(Math.round))] : even;
  const results = attempt(() => exprloom.tabulate(state.formula, over, inputs, options));
  return results && { over, inputs, results };
}

export function formulaReport(state: State): Report {
  const { formula, language, grammar } = state;
  const type = language === "tcl" ? undefined : state.type;
  const options = { language, grammar, type, numberType: type };
  const diagnostics = exprloom.check(formula, options);
  const isSound = diagnostics.every((found) => found.severity !== "error");
  const names = attempt(() => exprloom.variables(formula, options)) ?? [];
  const values = names.map((name): [string, string] => [name, state.values.get(name) ?? "1"]);
  const withValues = { ...options, variables: Object.fromEntries(values) };

  let reason = "Mend the formula to see its value.";
  const explain = (error: Error): void => {
    if (!isSound) return;
    reason = `No value: ${error.message}.`;
    // Notation that is no calculation is no mistake, but a failed calculation is.
    const found = error instanceof exprloom.FormulaError ? error.diagnostics : [];
    diagnostics.push(...found.filter(({ code }) => /^E0[35]/.test(code)));
  };
  const calculation = attempt(() => exprloom.calculate(formula, withValues), explain);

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
    fields: values.map(([name, value]) => ({ name, value })),
    results: calculation
      ? [
          { value: calculation.value },
          ...Object.entries(calculation.assigned).map(([name, value]) => ({ name, value })),
        ]
      : reason,
    plot: plot({ ...state, type }, withValues, names),
    compiled: attempt(() => exprloom.compile(formula, { ...options, header: "formula" })),
    tree: pest === null ? undefined : attempt(() => exprloom.parseTree(pest, formula)),
  };
}
