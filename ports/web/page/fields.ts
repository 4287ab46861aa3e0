// A box for each number that the user can change, and a slider for each that has a range.

import { byId, element } from "./dom.js";
import type { Field } from "./report.js";

type Changed = (name: string, value: string) => void;

let shown = "";

function slider({ name, range, step }: Field): HTMLInputElement[] {
  if (!range) return [];
  const [min, max] = range;
  const fine = 10 ** Math.floor(Math.log10((max - min) / 500));
  const bounds = { min: String(min), max: String(max), step: String(step ?? fine) };
  return [element("input", { type: "range", name, ariaLabel: `${name}, by slider`, ...bounds })];
}

function row(field: Field, changed: Changed): HTMLElement {
  const { name, description } = field;
  const box = element("input", { name, ariaLabel: name });
  const inputs = [box, ...slider(field)];
  for (const input of inputs) {
    input.oninput = () => {
      for (const other of inputs) if (other !== input) other.value = input.value;
      changed(name, input.value);
    };
  }
  const label = element("label", {}, element("span", {}, `${name} =`), box);
  const about = element("span", { className: "note" }, description ?? "");
  return element("div", { className: "field" }, label, ...inputs.slice(1), about);
}

/** Rows are kept while only their values change, so that the one in use keeps its focus. */
export function showFields(fields: Field[], changed: Changed): void {
  const list = byId("variables", HTMLElement);
  const shapes = JSON.stringify(fields.map((field) => ({ ...field, value: "" })));
  if (shapes !== shown) list.replaceChildren(...fields.map((field) => row(field, changed)));
  shown = shapes;
  const values = new Map(fields.map(({ name, value }) => [name, value]));
  for (const input of list.querySelectorAll("input")) {
    const value = values.get(input.name) ?? "";
    if (input.value !== value) input.value = value;
  }
}
