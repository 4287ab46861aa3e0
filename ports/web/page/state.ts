// All that the user has chosen, which lives in the URL's fragment.

import type { AnyNumberType, Language } from "../package/api.js";
import { FIRST_SHEET, LANGUAGES, firstExample } from "./examples.js";

export const TYPES: AnyNumberType[] = ["f64", "f32", "q16.16", "i32", "i64", "complex", "dynamic"];

export function isWhole(type: AnyNumberType | undefined): boolean {
  return type === "i32" || type === "i64";
}

export interface State {
  mode: "sheet" | "formula";
  sheet: string;
  /** The formula's. A sheet names its own. */
  language: Language;
  formula: string;
  /** Undefined for the language's own. */
  type: AnyNumberType | undefined;
  grammar: string | undefined;
  showsGrammar: boolean;
  values: Map<string, string>;
  over: string;
  from: string;
  to: string;
  maxError: string;
}

const VALUE_PREFIX = "v.";

export function fromFragment(fragment: string): State {
  const given = new URLSearchParams(fragment.slice(1));
  const languages = Object.keys(LANGUAGES) as Language[];
  const language = languages.find((name) => name === given.get("language")) ?? "asciimath";
  const values = [...given].filter(([key]) => key.startsWith(VALUE_PREFIX));
  return {
    mode: given.size === 0 || given.get("mode") === "sheet" ? "sheet" : "formula",
    sheet: given.get("sheet") ?? FIRST_SHEET,
    language,
    formula: given.get("formula") ?? firstExample(language),
    type: TYPES.find((name) => name === given.get("type")),
    grammar: given.get("grammar") ?? undefined,
    showsGrammar: given.get("tab") === "grammar",
    values: new Map(values.map(([key, value]) => [key.slice(VALUE_PREFIX.length), value])),
    over: given.get("over") ?? "x",
    from: given.get("from") ?? "-5",
    to: given.get("to") ?? "5",
    maxError: given.get("maxError") ?? "",
  };
}

export function toFragment({ values, showsGrammar, ...plain }: State): string {
  const fragment = new URLSearchParams(showsGrammar ? { tab: "grammar" } : {});
  for (const [key, value] of Object.entries(plain)) {
    const isHidden = key === (plain.mode === "sheet" ? "formula" : "sheet");
    if (value !== undefined && !isHidden) fragment.set(key, value);
  }
  for (const [name, value] of values) fragment.set(VALUE_PREFIX + name, value);
  return `#${fragment.toString()}`;
}
