import { FormulaError, type Diagnostic, type Quantity, Sheet } from "../package/full/api.js";
import { type Field, type Report, attempt } from "./report.js";
import { type State, isWhole } from "./state.js";

/** A quantity starts at its default, or else in the middle of its range. */
function field({ name, description, range, ...quantity }: Quantity, state: State): Field {
  const step = quantity.step ?? (isWhole(state.type) ? 1 : null);
  const [low, high] = range ?? [1, 1];
  const middle = low + (step ? Math.floor((high - low) / 2 / step) * step : (high - low) / 2);
  const start = quantity.default ?? Number(middle.toPrecision(12));
  return { name, description, range, step, value: state.values.get(name) ?? String(start) };
}

export function sheetReport(state: State): Report {
  const diagnostics: Diagnostic[] = [];
  const note = (error: Error): void => {
    if (error instanceof FormulaError) diagnostics.push(...error.diagnostics);
  };
  const sheet = attempt(() => new Sheet(state.sheet, { type: state.type }), note);
  if (!sheet) return { diagnostics, results: "Mend the sheet to see its results." };

  diagnostics.push(...sheet.check());
  const fields = [...sheet.inputs, ...sheet.states].map((quantity) => field(quantity, state));
  const values = Object.fromEntries(fields.map(({ name, value }) => [name, value]));
  let reason = "";
  const explain = (error: Error): void => {
    reason = `No results: ${error.message}.`;
    note(error);
  };
  const outputs = attempt(() => sheet.calculate(values), explain);
  if (outputs) diagnostics.push(...sheet.warnings);
  return {
    diagnostics,
    fields,
    results: outputs
      ? sheet.outputs.map(({ name, description }) => ({
          name,
          description,
          value: outputs[name] ?? "",
        }))
      : reason,
    nextState: Object.entries(sheet.state),
    page: attempt(() => sheet.render(values, "page")),
    compiled: sheet.compile({ header: "sheet" }),
  };
}
