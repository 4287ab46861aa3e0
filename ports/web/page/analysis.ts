// The analysis card. Its module is loaded only when the user first asks.

import type { Question } from "../package/analysis/api.js";
import type { Outcome, Task } from "./analysis_worker.js";
import { byId, documentView, prose } from "./dom.js";
import type { Report } from "./report.js";
import type { State } from "./state.js";

const button = byId("analyse", HTMLButtonElement);
const verdict = byId("verdict", HTMLElement);
const showPage = documentView("analysis");

let task: Task | undefined;
let worker: Worker | undefined;

/** A formula is analysed over the range of its plot, with the other variables held. */
function taskFor(state: State, { fields, plot, compiled }: Report): Task | undefined {
  const { mode, type, language, grammar, from, to } = state;
  if (!compiled || type === "complex" || type === "dynamic") return undefined;
  const question: Question = {
    type,
    maxError: state.maxError ? Number(state.maxError) : undefined,
  };
  if (mode === "sheet") return { text: state.sheet, isSheet: true, question };
  if (language === "tcl" || !plot) return undefined;
  const held = (fields ?? []).filter(({ name }) => name !== plot.over);
  const variables = Object.fromEntries(held.map(({ name, value }) => [name, value]));
  const ranges: Question["ranges"] = { [plot.over]: [from, to] };
  return {
    text: state.formula,
    isSheet: false,
    question: { ...question, language, grammar, variables, ranges },
  };
}

/** Ends any search, and says how things stand. */
function conclude(message: string, tone = "note", page = ""): void {
  worker?.terminate();
  worker = undefined;
  button.textContent = "Analyse";
  verdict.className = tone;
  verdict.replaceChildren(...prose(message));
  showPage(page);
}

function start(): void {
  conclude("Searching…");
  button.textContent = "Stop";
  worker = new Worker(new URL("analysis_worker.js", import.meta.url), { type: "module" });
  worker.onerror = () => conclude("The analysis could not be loaded.", "error");
  worker.onmessage = ({ data }: MessageEvent<Outcome>) => {
    if ("refusal" in data) return conclude(`No analysis: ${data.refusal}.`, "error");
    const limit =
      task?.question.maxError === undefined ? "" : ", and the error is within the limit";
    if (data.holds) conclude(`Proved: no step can fail${limit}.`, "proved", data.page);
    else conclude("Not proved.", "error", data.page);
  };
  worker.postMessage(task);
}

/** An answer stays only while its question does. */
export function offerAnalysis(state: State, report: Report): void {
  const next = taskFor(state, report);
  button.disabled = next === undefined;
  if (next && JSON.stringify(next) === JSON.stringify(task)) return;
  task = next;
  const subject = state.mode === "sheet" ? "the ranges of the inputs" : "the range of the plot";
  conclude(
    next
      ? `Proves that no step can fail on ${subject}, and bounds the rounding error.`
      : "This needs something that compiles, has an input, and is in a float, integer or fixed-point type.",
  );
}

button.onclick = () => (worker ? conclude("Stopped.") : start());
