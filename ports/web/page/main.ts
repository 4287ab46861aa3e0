// Ties the controls to the state, and the state to the engine.

import type { Diagnostic, Language } from "../package/api.js";
import { byId, copyOnClick, element, prose } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { LANGUAGES, OWN_LANGUAGES, firstExample } from "./examples.js";
import { showResults, showValue } from "./results.js";
import { type State, TYPES, fromFragment, toFragment } from "./state.js";
import type { Report } from "./worker.js";

let state = fromFragment(location.hash);
let fragmentTimer: ReturnType<typeof setTimeout> | undefined;

const engine = new Engine(show);
const formula = new Editor("formula", (text) => update({ formula: text }));
const grammar = new Editor("grammar", (text) => update({ grammar: text }));
const language = byId("language", HTMLSelectElement);
const type = byId("type", HTMLSelectElement);
const over = byId("over", HTMLSelectElement);
const tabs = ["formula", "grammar"].map((name) => ({
  tab: byId(`${name}-tab`, HTMLButtonElement),
  panel: byId(`${name}-panel`, HTMLElement),
  showsGrammar: name === "grammar",
}));

function update(change: Partial<State>): void {
  if (change.language) showExamples(change.language);
  state = { ...state, ...change };
  formula.text = state.formula;
  if (state.grammar !== undefined) grammar.text = state.grammar;
  [language.value, type.value] = [state.language, state.type ?? "f64"];
  type.parentElement?.toggleAttribute("hidden", state.language === "tcl");
  for (const end of ["from", "to"] as const) byId(end, HTMLInputElement).value = state[end];
  for (const { tab, panel, showsGrammar } of tabs) {
    panel.hidden = showsGrammar !== state.showsGrammar;
    [tab.ariaSelected, tab.tabIndex] = panel.hidden ? ["false", -1] : ["true", 0];
  }
  tabs[1]?.tab.replaceChildren(state.grammar === undefined ? "Grammar" : "Grammar (edited)");
  byId("reset", HTMLButtonElement).disabled = state.grammar === undefined;
  document.querySelector("main")?.setAttribute("aria-busy", "true");
  engine.ask(state);
  // Browsers limit how often the address may change.
  clearTimeout(fragmentTimer);
  fragmentTimer = setTimeout(() => history.replaceState(null, "", toFragment(state)), 200);
}

function showExamples(chosen: Language): void {
  const items = Object.entries(LANGUAGES[chosen].examples).map(([title, text]) =>
    element("li", {}, element("button", { onclick: () => update({ formula: text }) }, title)),
  );
  byId("examples", HTMLElement).replaceChildren(...items);
}

function diagnosticItem({
  severity,
  code,
  message,
  help,
  fixes,
  source,
  labels,
}: Diagnostic): HTMLElement {
  const editor = source === "grammar" ? grammar : formula;
  const place = source === "grammar" ? ` in the grammar, line ${String(labels[0]?.line ?? 1)}` : "";
  return element(
    "li",
    { className: severity },
    element("strong", {}, code + place),
    ...prose(message),
    element("p", { className: "note" }, ...prose(help ?? labels[0]?.message ?? "")),
    ...fixes.map((fix) =>
      element("button", { onclick: () => editor.apply(fix) }, ...prose(editor.label(fix))),
    ),
  );
}

/** Fields are kept while their names stay, so that the one being typed in keeps its focus. */
function showVariables(values: Report["values"]): void {
  const fields = byId("variables", HTMLElement);
  const shown = [...fields.querySelectorAll("input")].map((input) => [input.name, input.value]);
  if (JSON.stringify(shown) === JSON.stringify(values)) return;
  const labels = values.map(([name, value]) => {
    const input = element("input", { name, value });
    input.oninput = () => update({ values: new Map(state.values).set(name, input.value) });
    return element("label", {}, `${name} = `, input);
  });
  fields.replaceChildren(...labels);
  over.replaceChildren(...values.map(([name]) => new Option(name)));
}

function showGrammar(builtIn: string | null): void {
  grammar.text = state.grammar ?? builtIn ?? "";
  byId("grammar-editor", HTMLElement).parentElement?.toggleAttribute("hidden", builtIn === null);
  byId("grammar-note", HTMLElement).textContent =
    builtIn === null
      ? "This language has no pest grammar."
      : "Edit this, and every result follows.";
}

function show(report: Report | string): void {
  document.querySelector("main")?.setAttribute("aria-busy", "false");
  const list = byId("diagnostics", HTMLElement);
  if (typeof report === "string") {
    document.body.classList.add("stale");
    showValue("No value.");
    return list.replaceChildren(element("li", { className: "error" }, report));
  }
  showGrammar(report.builtInGrammar);
  formula.underline(report.diagnostics.filter(({ source }) => source === "formula"));
  grammar.underline(report.diagnostics.filter(({ source }) => source === "grammar"));
  list.replaceChildren(...report.diagnostics.map(diagnosticItem));
  showVariables(report.values);
  over.value = report.plot?.over ?? "";
  showResults(report);
}

language.append(...Object.entries(LANGUAGES).map(([value, { name }]) => new Option(name, value)));
language.onchange = () => {
  const chosen = language.value as Language;
  const isExample = Object.values(LANGUAGES[state.language].examples).includes(state.formula);
  update({
    language: chosen,
    grammar: undefined,
    formula: isExample ? firstExample(chosen) : state.formula,
  });
};
for (const [name, { title, formula }] of Object.entries(OWN_LANGUAGES)) {
  const start = async (): Promise<void> => {
    const text = await (await fetch(`grammars/${name}.pest`)).text();
    update({ language: "mep", grammar: text, formula });
  };
  byId("own-languages", HTMLElement).append(
    element("button", { onclick: () => void start() }, title),
  );
}
type.append(...TYPES.map((name) => new Option(name)));
type.onchange = () => update({ type: TYPES.find((name) => name === type.value) });
over.onchange = () => update({ over: over.value });
for (const end of ["from", "to"] as const) {
  const input = byId(end, HTMLInputElement);
  input.oninput = () => update({ [end]: input.value });
}
for (const [at, { tab, showsGrammar }] of tabs.entries()) {
  tab.onclick = () => update({ showsGrammar });
  tab.onkeydown = ({ key }) => {
    const other = key === "ArrowLeft" || key === "ArrowRight" ? tabs[1 - at]?.tab : undefined;
    other?.click();
    other?.focus();
  };
}
byId("reset", HTMLButtonElement).onclick = () => update({ grammar: undefined });
copyOnClick(byId("share", HTMLButtonElement), () => new URL(toFragment(state), location.href).href);
addEventListener("hashchange", () => update(fromFragment(location.hash)));
addEventListener("resize", () => update({}));
update(state);
