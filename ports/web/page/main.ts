// Ties the controls to the state, and the state to the engine.

import type { Diagnostic, Language } from "../package/api.js";
import { offerAnalysis } from "./analysis.js";
import { byId, copyOnClick, element, prose } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { LANGUAGES, OWN_LANGUAGES, SHEETS, firstExample } from "./examples.js";
import { showFields } from "./fields.js";
import type { Report } from "./report.js";
import { showResults, showValue } from "./results.js";
import { type State, TYPES, fromFragment, toFragment } from "./state.js";

let state = fromFragment(location.hash);
let fragmentTimer: ReturnType<typeof setTimeout> | undefined;

const engine = new Engine(show);
const formula = new Editor("formula", (text) => update({ formula: text }));
const sheet = new Editor("sheet", (text) => update({ sheet: text }));
const grammar = new Editor("grammar", (text) => update({ grammar: text }));
const language = byId("language", HTMLSelectElement);
const type = byId("type", HTMLSelectElement);
const over = byId("over", HTMLSelectElement);
const TEXT_BOXES = ["from", "to", "maxError"] as const;
const MODES = ["sheet", "formula"] as const;
const tabs = ["formula", "grammar"].map((name) => ({
  tab: byId(`${name}-tab`, HTMLButtonElement),
  panel: byId(`${name}-panel`, HTMLElement),
  showsGrammar: name === "grammar",
}));

function update(change: Partial<State>): void {
  if (change.language) showExamples(change.language);
  state = { ...state, ...change };
  document.body.dataset.mode = state.mode;
  for (const mode of MODES)
    byId(`${mode}-mode`, HTMLElement).ariaPressed = String(mode === state.mode);
  [formula.text, sheet.text] = [state.formula, state.sheet];
  if (state.grammar !== undefined) grammar.text = state.grammar;
  [language.value, type.value] = [state.language, state.type ?? "f64"];
  type.parentElement?.toggleAttribute(
    "hidden",
    state.mode === "formula" && state.language === "tcl",
  );
  for (const name of TEXT_BOXES) byId(name, HTMLInputElement).value = state[name];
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

function editorOf(source: Diagnostic["source"]): Editor {
  return source === "grammar" ? grammar : { sheet, formula }[state.mode];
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
  const editor = editorOf(source);
  const line = `line ${String(labels[0]?.line ?? 1)}`;
  const place =
    editor === grammar ? ` in the grammar, ${line}` : editor === sheet ? `, ${line}` : "";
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

function setValues(values: [string, string][]): void {
  update({ values: new Map([...state.values, ...values]) });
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
  const { diagnostics, builtInGrammar, fields, plot, nextState = [] } = report;
  if (builtInGrammar !== undefined) showGrammar(builtInGrammar);
  for (const source of ["formula", "grammar"] as const) {
    editorOf(source).underline(diagnostics.filter((found) => found.source === source));
  }
  list.replaceChildren(...diagnostics.map(diagnosticItem));
  if (fields) showFields(fields, (name, value) => setValues([[name, value]]));
  const step = byId("step", HTMLButtonElement);
  [step.hidden, step.onclick] = [nextState.length === 0, () => setValues(nextState)];
  over.replaceChildren(...(fields ?? []).map(({ name }) => new Option(name)));
  over.value = plot?.over ?? "";
  showResults(state.mode, report);
  offerAnalysis(state, report);
}

async function fetched(path: string): Promise<string> {
  return (await fetch(path)).text();
}

for (const mode of MODES) byId(`${mode}-mode`, HTMLElement).onclick = () => update({ mode });
for (const [name, title] of Object.entries(SHEETS)) {
  const open = async (): Promise<void> =>
    update({ sheet: await fetched(`sheets/${name}.sheet`), values: new Map() });
  byId("sheets", HTMLElement).append(
    element("li", {}, element("button", { onclick: () => void open() }, title)),
  );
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
  const start = async (): Promise<void> =>
    update({ language: "mep", grammar: await fetched(`grammars/${name}.pest`), formula });
  byId("own-languages", HTMLElement).append(
    element("button", { onclick: () => void start() }, title),
  );
}
type.append(...TYPES.map((name) => new Option(name)));
type.onchange = () => update({ type: TYPES.find((name) => name === type.value) });
over.onchange = () => update({ over: over.value });
for (const name of TEXT_BOXES) {
  const input = byId(name, HTMLInputElement);
  input.oninput = () => update({ [name]: input.value });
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
