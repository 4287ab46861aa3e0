// Asks the module for all that the page shows. It runs apart, so that the page can end it.

import "../package/full/browser.js";
import { formulaReport } from "./formula_report.js";
import type { Report } from "./report.js";
import { sheetReport } from "./sheet_report.js";
import type { State } from "./state.js";

export type Message = { kind: "ready" | "crashed" } | { kind: "report"; report: Report };

function send(message: Message): void {
  postMessage(message);
}

addEventListener("message", ({ data }: MessageEvent<State>) => {
  try {
    send({
      kind: "report",
      report: data.mode === "sheet" ? sheetReport(data) : formulaReport(data),
    });
  } catch {
    send({ kind: "crashed" });
  }
});
send({ kind: "ready" });
