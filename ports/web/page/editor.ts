// A textarea with underlines.

import type { Diagnostic, Fix } from "../package/api.js";
import { byId, element } from "./dom.js";

export class Editor {
  readonly #area: HTMLTextAreaElement;

  constructor(
    id: string,
    readonly changed: (text: string) => void,
  ) {
    this.#area = byId(id, HTMLTextAreaElement);
    this.#area.oninput = () => {
      this.underline([]);
      changed(this.#area.value);
    };
  }

  set text(text: string) {
    if (this.#area.value === text) return;
    this.#area.value = text;
    this.underline([]);
  }

  underline(diagnostics: Diagnostic[]): void {
    // The space gives a place to a mark at the very end, and height to an empty last line.
    const text = `${this.#area.value} `;
    const marks = diagnostics.flatMap(({ severity, labels }) =>
      labels.slice(0, 1).map((label) => ({ severity, ...label })),
    );
    const parts: (Node | string)[] = [];
    let at = 0;
    for (const { severity, start, end } of marks.sort((a, b) => a.start - b.start)) {
      if (start < at) continue;
      parts.push(text.slice(at, start));
      at = Math.max(end, start + 1);
      parts.push(element("mark", { className: severity }, text.slice(start, at)));
    }
    this.#area.previousElementSibling?.replaceChildren(...parts, text.slice(at));
    this.#area.ariaInvalid = String(marks.some(({ severity }) => severity === "error"));
  }

  label({ start, end, replacement }: Fix): string {
    if (replacement === "") return `Remove \`${this.#area.value.slice(start, end)}\``;
    return `${start === end ? "Insert" : "Write"} \`${replacement}\``;
  }

  apply({ start, end, replacement }: Fix): void {
    this.#area.focus();
    this.#area.setRangeText(replacement, start, end, "end");
    this.#area.dispatchEvent(new Event("input"));
  }
}
