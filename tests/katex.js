// KaTeX must accept all the LaTeX that exprloom writes, and that of documents must also get through
// cmark-gfm and Pandoc. Run by scripts/check-latex.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";

import katex from "katex";

import { checkDocuments } from "./latex-in-markdown.js";

const lines = (path) =>
  readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => line && !line.startsWith("#"));

function spellings(column) {
  const rows = lines("grammars/asciimath-symbols.tsv").map(
    (line) => line.split("\t")[column] ?? "",
  );
  return rows
    .flatMap((row) => row.split(" "))
    .filter(Boolean)
    .map((spelling) => spelling.replace("␣", " "));
}

/** Seeded sequences of symbols and awkward characters, which are seldom grammatical. */
function jumbles(pieces, count) {
  let state = 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const common = [..."xy2()[]|,^_/'\"\\{}#$%&~`é́\ue000€中😀"];
  const piece = () => (below(2) ? pieces[below(pieces.length)] : common[below(common.length)]);
  return Array.from({ length: count }, () =>
    Array.from({ length: 1 + below(9) }, piece).join(below(2) ? " " : ""),
  );
}

const tested = readdirSync("tests/suite")
  .filter((name) => name.endsWith(".rs"))
  .flatMap((name) => lines(`tests/suite/${name}`))
  .filter((line) => line.includes(" ⇒"))
  .map((line) =>
    line
      .split(" ⇒")[0]
      .trim()
      .replace(/^r?#?"/, ""),
  );

function suite(name) {
  const path = `../shared/conformance/cases/${name}.jsonl`;
  return existsSync(path)
    ? lines(path)
        .slice(1)
        .map((line) => JSON.parse(line).input)
    : [];
}

const own = [
  ...tested,
  ...lines("docs/gallery.asciimath"),
  ...lines("benches/corpus/asciimath.txt"),
];
const withArguments = (symbols) =>
  symbols.flatMap((symbol) => [symbol, `${symbol}(a)(b)`, `${symbol}_a^b x`]);
const inputs = {
  asciimath: [
    ...withArguments(spellings(2)),
    ...jumbles(spellings(2), 5000),
    ...suite("asciimath"),
    ...suite("asciimath-values"),
  ],
  asciimath2ml: [
    ...withArguments(spellings(3)),
    ...jumbles(spellings(3), 5000),
    ...suite("asciimath2ml"),
  ],
  meval: [...jumbles(["&alpha;", "\\sin", "\\{a b}", "&sum;", "<="], 2000), ...suite("meval")],
  mep: [],
  emexpr: [],
};

// KaTeX warns of each character that its fonts lack.
console.warn = () => {};
let [passed, failed] = [0, 0];
for (const [language, formulas] of Object.entries(inputs)) {
  const input = [...own, ...formulas].join("\n");
  const command = ["render", "--lang", language, "--to", "latex", "--error-format", "short"];
  const { stdout, error } = spawnSync(process.argv[2], command, {
    input,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (error) throw error;
  for (const latex of stdout.split("\n").filter(Boolean)) {
    try {
      katex.renderToString(latex, { displayMode: true, strict: "ignore" });
      passed += 1;
    } catch (refusal) {
      failed += 1;
      if (failed <= 20) console.error(`${language}: ${latex}\n    ${refusal.rawMessage}`);
    }
  }
}
for (const name of readdirSync("examples/sheets").filter((name) => name.endsWith(".sheet"))) {
  const command = ["render", "-f", `examples/sheets/${name}`, "--to", "latex"];
  const { stdout, status } = spawnSync(process.argv[2], command, { encoding: "utf8" });
  katex.renderToString(stdout, { displayMode: true, strict: "ignore" });
  if (status === 0) passed += 1;
  else failed += 1;
}
console.log(`katex: ${passed} passed, ${failed} failed`);
const documentsFailed = checkDocuments(process.argv[2], {
  asciimath: [...own, ...withArguments(spellings(2)), ...jumbles(spellings(2), 600)],
  asciimath2ml: [...withArguments(spellings(3)), ...jumbles(spellings(3), 200)],
});
process.exitCode = failed + documentsFailed > 0 || passed === 0 ? 1 : 0;
