// Shows the parts of a report that are only read.

import { byId, copyOnClick, documentView, element, offerDownload, prose } from "./dom.js";
import { drawPlot } from "./plot.js";
import type { Report } from "./report.js";
import type { State } from "./state.js";

// A formula can set ids and classes, which must not reach the page around it.
const picture = byId("picture", HTMLElement).attachShadow({ mode: "open" });

const showPage = documentView("report");

function shown(id: string, content: unknown): void {
  byId(id, HTMLElement).hidden = content === undefined;
}

function showMarkup(markup: Report["markup"]): void {
  // After a mistake the last formula stays, dimmed, if there was one.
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

export function showValue(results: Report["results"]): void {
  const output = byId("value", HTMLOutputElement);
  output.classList.toggle("note", typeof results === "string");
  if (typeof results === "string") return output.replaceChildren(...prose(results));
  const lines = results.map(({ name, value, description }) =>
    element(
      "p",
      {},
      name ? `${name} = ${value}` : value,
      ...(description ? [" ", element("span", { className: "note" }, description)] : []),
    ),
  );
  output.replaceChildren(...lines);
}

function showBytecode(compiled: Report["compiled"], name: string): void {
  shown("bytecode-card", compiled);
  if (!compiled) return;
  const size = String(compiled.image.length);
  offerDownload("download", `${name}.bin`, compiled.image).textContent =
    `Download image (${size} bytes)`;
  offerDownload("download-header", `${name}.h`, compiled.header ?? "");
  const [header = "", instructions = ""] = compiled.listing.split("\n\n");
  byId("bytecode", HTMLElement).textContent = `${instructions.trimEnd()}\n\n${header}`;
}

export function showResults(mode: State["mode"], report: Report): void {
  const { markup, results, tree, plot, compiled, page } = report;
  document.body.classList.toggle("stale", !(markup ?? page));
  showMarkup(markup);
  showValue(results);
  showBytecode(compiled, mode);
  if (page) {
    showPage(page);
    offerDownload("download-report", "report.html", page);
    shown("report-card", page);
  }
  shown("tree-card", tree);
  byId("tree", HTMLElement).textContent = tree ?? "";
  shown("plot-card", plot);
  if (plot) drawPlot(byId("plot", SVGSVGElement), plot.inputs, plot.results);
}
