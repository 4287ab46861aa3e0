// Passes the output of `markdown --math latex` through GitHub's Markdown parser and through Pandoc.
// Each formula must come out of cmark-gfm whole, and Pandoc must convert each one to MathML.
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";

import katex from "katex";

/** Commands that GitHub refuses to draw. */
const REFUSED = /\\(operatorname|[hv]?phantom|mbox|rule|def|newcommand|char)(?![a-zA-Z])/;

/** Texts that Markdown would take for links, emphasis, tags or escapes. */
const AWKWARD = [
  "a[1] + root(1)(x) + [b](c) + [0, 1)",
  'hat x_k + y_(ij) + (a)_b * c * d + "*e* _f_ ~g~"',
  '"www.example.com http://example.com a@example.com" + bb "a@example.com"',
  'a<b>c + "<b> &amp; [1] 5% #2 $3 {4} \\ ^ |"',
  "[(a, b, |, c), (d, e, |, f)]",
  "{(1, if x > 0), (-1, else):}",
  "x/2 | y/2 + (dy)/(dx)|_(x=0) + 5%",
];

function run(command, args, input) {
  const done = spawnSync(command, args, { input, encoding: "utf8", maxBuffer: 1 << 28 });
  if (done.error) throw done.error;
  if (done.status !== 0) throw new Error(`${command} failed: ${done.stderr}`);
  return done;
}

const fenced = (language, text) => `~~~~~~${language}\n${text.trimEnd()}\n~~~~~~`;
const nested = (first, margin, block) => first + block.replaceAll("\n", `\n${margin}`);
const span = (formula) => `\`\`$${formula}$\`\``;

/** The places where a block may stand. */
const BLOCK_PLACES = [
  (block) => block,
  (block) => nested("- ", "  ", `item\n\n${block}`),
  (block) => nested("> ", "> ", block),
  (block) => nested("> 1. ", ">    ", `${block}\nafter`),
];

/** The places where a formula may stand in a line. */
const LINE_PLACES = [
  (formula) => `With ${span(formula)} and ${span(formula)}.`,
  (formula) => `- _Under ${span(formula)} stress_`,
  (formula) => `> **Bold ${span(formula)} words**`,
  (formula) => `| a | b |\n|---|---|\n| ${span(formula.replaceAll("|", "\\|"))} | c |`,
];

function documents(formulas) {
  const fitsSpan = (formula) => !/``|^[$=]|^\s*$|\\\|/.test(formula);
  const inTurn = (places, texts) => texts.map((text, at) => places[at % places.length](text));
  const sheets = readdirSync("examples/sheets")
    .filter((name) => name.endsWith(".sheet"))
    .map((name) => fenced("sheet", readFileSync(`examples/sheets/${name}`, "utf8")));
  const blocks = Object.entries(formulas).flatMap(([language, texts]) =>
    texts.filter((text) => text.trim()).map((text) => fenced(language, text)),
  );
  const everywhere = AWKWARD.flatMap((formula) => [
    ...LINE_PLACES.map((place) => place(formula)),
    ...BLOCK_PLACES.map((place) => place(fenced("am", `${formula}\n= ${formula}`))),
  ]);
  const inLines = inTurn(LINE_PLACES, formulas.asciimath.filter(fitsSpan));
  const all = [...everywhere, ...inTurn(BLOCK_PLACES, blocks), ...inLines, "[1]: elsewhere"];
  return [all.join("\n\nNext\n\n"), ...inTurn(BLOCK_PLACES, sheets)];
}

const formulasIn = (text) => text.match(/\$\$[^$\n]+\$\$|\$[^$\n]+\$/g) ?? [];

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&amp;": "&" };
const unescaped = (html) => html.replace(/&\w+;/g, (entity) => ENTITIES[entity]);

/** GitHub looks for dollars in the HTML that cmark-gfm gives. */
function* problemsOnGitHub(markdown) {
  const extensions = ["table", "strikethrough", "autolink", "footnotes", "tagfilter"];
  const flags = extensions.flatMap((name) => ["-e", name]);
  const found = formulasIn(run("cmark-gfm", flags, markdown).stdout).map(unescaped);
  for (const [at, written] of formulasIn(markdown).entries()) {
    // The end of a row is the one thing that is written for Markdown to change.
    if (found[at] !== written.replaceAll("\\\\\\ ", "\\\\ ")) {
      yield `cmark-gfm made ${found[at]} of ${written}`;
    } else if (REFUSED.test(written)) {
      yield `GitHub refuses a command of ${written}`;
    }
    for (const latex of new Set([written, found[at] ?? written])) {
      try {
        katex.renderToString(latex.replaceAll("$", ""), { displayMode: true, strict: "ignore" });
      } catch (refusal) {
        yield `KaTeX refuses ${latex}: ${refusal.rawMessage}`;
      }
    }
  }
}

const pandocCancels = () => !run("pandoc", ["--mathml"], "$\\cancel{x}$").stderr;

function* problemsInPandoc(markdown) {
  // Pandoc 2 has no way to strike a term, as the manual says.
  const readable = pandocCancels() ? markdown : markdown.replaceAll("\\cancel{", "{");
  const { stdout, stderr } = run("pandoc", ["--mathml", "--wrap=none"], readable);
  yield* stderr.split("[WARNING]").filter((warning) => warning.includes("TeX math"));
  const [drawn, written] = [stdout.split("<math ").length - 1, formulasIn(markdown).length];
  if (drawn !== written) yield `Pandoc drew ${drawn} of ${written} formulas`;
}

/** Returns the number of problems. `formulas` has a list for each language. */
export function checkDocuments(exprloom, formulas) {
  const command = ["markdown", "-", "--math", "latex"];
  const typeset = documents(formulas).map((text) => run(exprloom, command, text).stdout);
  const markdown = typeset.join("\n\nNext\n\n");
  const count = formulasIn(markdown).length;
  const problems = [...problemsOnGitHub(markdown), ...problemsInPandoc(markdown)];
  if (count < formulas.asciimath.length) problems.push("formulas are missing from the output");
  problems.slice(0, 20).forEach((problem) => console.error(problem));
  console.log(`cmark-gfm and pandoc: ${count} formulas, ${problems.length} problems`);
  return problems.length;
}
