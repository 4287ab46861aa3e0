// Shows the parts of a report that are only read.

import { byId, copyOnClick, element, prose } from "./dom.js";
import { drawPlot } from "./plot.js";
import type { Report } from "./worker.js";

// A formula can set ids and classes, which must not reach the page around it.
const picture = byId("picture", HTMLElement).attachShadow({ mode: "open" });

function shown(id: string, content: unknown): void {
  byId(id, HTMLElement).hidden = content === undefined;
}

function showMarkup(markup: Report["markup"]): void {
  document.body.classList.toggle("stale", !markup);
  // After a mistake the last picture stays, dimmed, if there was one.
  for (const id of ["picture", "markup-card"]) shown(id, markup ?? picture.firstChild ?? undefined);
  if (!markup) return;
  picture.replaceChildren(
    new DOMParser().parseFromString(markup.MathML, "application/xml").documentElement,
  );
  const rows = Object.entries(markup).flatMap(([name, text]) => {
    const copy = copyOnClick(element("button", { ariaLabel: `Copy ${name}` }, "Copy"), () => text);
    return [
      element("dt", { className: "bar" }, name, copy),
      element("dd", {}, element("pre", { id: name.toLowerCase() }, text)),
    ];
  });
  byId("markup", HTMLElement).replaceChildren(...rows);
}

export function showValue(calculation: Report["calculation"]): void {
  const value = byId("value", HTMLOutputElement);
  value.classList.toggle("note", typeof calculation === "string");
  if (typeof calculation === "string") return value.replaceChildren(...prose(calculation));
  const assigned = Object.entries(calculation.assigned).map(([name, text]) => `${name} = ${text}`);
  value.replaceChildren(
    calculation.value,
    element("p", { className: "note" }, assigned.join("; ")),
  );
}

function showBytecode(compiled: Report["compiled"]): void {
  shown("bytecode-card", compiled);
  if (!compiled) return;
  const download = byId("download", HTMLAnchorElement);
  URL.revokeObjectURL(download.href);
  download.href = URL.createObjectURL(
    new Blob([compiled.image], { type: "application/octet-stream" }),
  );
  download.textContent = `Download image (${String(compiled.image.length)} bytes)`;
  const [header = "", instructions = ""] = compiled.listing.split("\n\n");
  byId("bytecode", HTMLElement).textContent = `${instructions.trimEnd()}\n\n${header}`;
}

export function showResults({ markup, calculation, tree, plot, compiled }: Report): void {
  showMarkup(markup);
  showValue(calculation);
  showBytecode(compiled);
  shown("tree-card", tree);
  byId("tree", HTMLElement).textContent = tree ?? "";
  shown("plot-card", plot);
  if (plot) drawPlot(byId("plot", SVGSVGElement), plot.inputs, plot.results);
}
