// The packed package, installed in an empty folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

const folder = mkdtempSync(join(tmpdir(), "exprloom-"));
const run = (command, ...rest) =>
  execFileSync(command, rest, { cwd: folder, encoding: "utf8" }).trim();
after(() => rmSync(folder, { recursive: true }));

writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
const packed = run("npm", "pack", "--silent", resolve("target/web/package"));
run("npm", "install", "--silent", "--offline", "--no-audit", `./${packed}`);
/** What a script prints in a process of its own, where no other entry point has been loaded. */
const alone = (script) => run("node", "--input-type=module", "--eval", script);

function entry(name) {
  const file = join(folder, `${name.replace("/", "-")}.js`);
  writeFileSync(file, `export * from "${name}";`);
  return import(pathToFileURL(file));
}

const exprloom = await entry("exprloom");
const { analyze, analyzeSheet } = await entry("exprloom/analysis");

test("analyses a formula and a sheet", () => {
  const formula = "𝑥 * (3.3/4095)";
  const question = { ranges: { 𝑥: [0, 4095, 1] }, maxError: 0.001 };
  assert.ok(analyze(formula, { ...question, type: "f32" }).holds);
  const { holds, outputs } = analyze(formula, { ...question, type: "q16.16" });
  const [{ start, end }] = outputs[0].causes;
  assert.deepEqual([holds, outputs[0].exact, formula.slice(start, end)], [false, true, "3.3/4095"]);

  const [fault] = analyzeSheet("input n in 0..9\ny = 9/(n - 4)", { type: "i32" }).faults;
  assert.deepEqual([fault.kind, fault.input], ["division_by_zero", { n: "4" }]);
  assert.match(analyze("x/3", { ranges: { x: [0, 1] }, page: true }).page, /<svg/);
  assert.throws(() => analyze("x"), exprloom.FormulaError);
  assert.throws(() => analyze("x", { ranges: { x: [1] } }), TypeError);
});

test("renders", () => {
  assert.match(exprloom.render("a/b"), /<mfrac><mi>a<\/mi><mi>b<\/mi><\/mfrac>/);
  assert.equal(exprloom.render("sqrt(x)", { language: "mep", to: "latex" }), "\\sqrt{x}");
  assert.match(
    exprloom.asciiToMathML('{a+b}/2 "*"', true, true),
    /display="inline".*<mfrac>.*&#42;/,
  );
});

test("warns, unless the warning is allowed", () => {
  assert.equal(exprloom.calculate("1/(1/x)", { variables: { x: 0 } }).warnings[0].code, "W0201");
  assert.equal(exprloom.check("1", { language: "tcl", degrees: true })[0].code, "W0109");
  assert.deepEqual(exprloom.check("-2^2", { allow: ["W0101"] }), []);
});

test("each entry point works by itself, and names the one that has more", () => {
  const attempt = (name, call) =>
    alone(`import * as it from "${name}";
      try { console.log(it.${call}) } catch ({ message }) { console.log(message) }`);
  assert.equal(attempt("exprloom/render", 'render("a/b", { to: "latex" })'), "\\frac{a}{b}");
  assert.equal(
    attempt("exprloom/render", 'render("$a**2", { language: "tcl", to: "latex" })'),
    "a^2",
  );
  assert.match(attempt("exprloom/render", 'render("a", { grammar: "" })'), /needs `exprloom`/);
  assert.equal(attempt("exprloom", 'calculate("7/2", { type: "i32" }).value'), "3");
  assert.equal(attempt("exprloom/full", 'calculate("7/2", { type: "i32" }).value'), "3");
});

test("a smaller entry point takes nothing from a larger", () => {
  const script = `const { calculate } = await import("exprloom/full");
    await import("exprloom/render");
    console.log(calculate("sqrt(-4)", { type: "complex" }).value);`;
  assert.equal(alone(script), "2i");
});

test("the main entry point compiles Tcl and writes C", () => {
  assert.equal(exprloom.Sheet, undefined);
  assert.match(exprloom.compile("$x / 2", { language: "tcl" }).listing, /type +dynamic/);
  assert.equal(exprloom.grammarText("tcl"), null);
  assert.match(exprloom.compile("ln(x)", { header: "log" }).header, /log_image\[/);
  assert.deepEqual(exprloom.calculate("1 + 1"), { value: "2", assigned: {} });
});

test("options that are shared with compile do not change a table or a check", () => {
  assert.deepEqual(exprloom.tabulate("x/10", "x", [1], { type: "f32" }), [0.1]);
  assert.deepEqual(exprloom.tabulate("x/10", "x", [1], { numberType: "f32" }), [Math.fround(0.1)]);
  assert.deepEqual(exprloom.check("1e39*x", { type: "f32" }), []);
});

test("evaluates", () => {
  assert.equal(
    exprloom.evaluate("f(x) + 1", { variables: { x: 3 }, definitions: ["f(t) = t^2"] }),
    10,
  );
  assert.equal(
    exprloom.calculate("$n + 1", { language: "tcl", variables: { n: 2n ** 70n } }).value,
    String(2n ** 70n + 1n),
  );
  assert.deepEqual(exprloom.calculate("y = 1 / 3", { language: "emexpr", type: "f32" }).assigned, {
    y: "0.33333334",
  });
  assert.deepEqual(exprloom.tabulate("a / x", "x", [2, 0], { variables: { a: 1, x: 5 } }), [
    0.5,
    NaN,
  ]);
  assert.deepEqual(exprloom.variables("y = x; y * z", { language: "emexpr" }), ["x", "z"]);
});

test("compiles the image that the command does", () => {
  const command = ["compile", "a*x + 1", "--type", "f32", "--vars", "x,a", "-o", "image"];
  run(resolve("target/debug/exprloom"), ...command);
  const { image } = exprloom.compile("a*x + 1", { type: "f32", order: ["x", "a"] });
  assert.deepEqual(Buffer.from(image), readFileSync(join(folder, "image")));
});

test("gives diagnostics that index JavaScript's strings", () => {
  const formula = "𝑥 + sine(1)";
  const [{ code, fixes }] = exprloom.check(formula);
  assert.deepEqual(
    [code, formula.slice(fixes[0].start, fixes[0].end), fixes[0].replacement],
    ["E0203", "sine", "sin"],
  );
  assert.throws(
    () => exprloom.evaluate("1/0"),
    (error) => error instanceof exprloom.FormulaError && error.diagnostics[0].code === "E0501",
  );
  assert.throws(() => exprloom.render("x", { language: "cobol" }), TypeError);
});

test("has declarations that TypeScript finds", () => {
  const user =
    'import { evaluate } from "exprloom";\n// @ts-expect-error\nconst text: string = evaluate("1");\n';
  writeFileSync(join(folder, "typed.ts"), user);
  assert.equal(
    run(
      resolve("node_modules/.bin/tsc"),
      "--strict",
      "--noEmit",
      "--module",
      "nodenext",
      "typed.ts",
    ),
    "",
  );
});

for (const [file, most] of [
  ["render/module", 200_000],
  ["core", 690_000],
]) {
  test(`${file} is under ${most} bytes gzipped`, (context) => {
    const size = gzipSync(
      readFileSync(join(folder, `node_modules/exprloom/${file}_bg.wasm`)),
    ).length;
    context.diagnostic(`${size} bytes`);
    assert.ok(size < most, `${size} bytes`);
  });
}

test("the examples of the package's page give what their comments say", () => {
  const page = readFileSync("docs/javascript.md", "utf8");
  const examples = [...page.matchAll(/```js\n(.*?)```/gs)].map(([, example]) => example);
  assert.equal(examples.length, 3);
  for (const example of examples) {
    const checked = example.replace(/^(?!const)(.+); \/\/ (.+)$/gm, "same($1, $2);");
    assert.notEqual(checked, example);
    alone(`import { deepStrictEqual as same } from "node:assert";\n${checked}`);
  }
});

// The full module takes the main one's place, so this comes last.
test("runs, checks, draws and compiles a sheet", async () => {
  const { Sheet } = await entry("exprloom/full");
  const pid = new Sheet(readFileSync("examples/sheets/pid.sheet", "utf8"));
  assert.deepEqual(pid.inputs[0], {
    name: "setpoint",
    description: "in °C",
    default: null,
    range: [0, 300],
    step: null,
  });
  assert.deepEqual(pid.check(), []);
  assert.deepEqual(pid.run({ setpoint: 30, measured: 20 }), { power: 40 });
  assert.throws(() => pid.run({ setpoint: 30 }), /no value is given for `measured`/);
  assert.deepEqual(pid.run({ setpoint: 30, measured: 20 }), { power: 40.5 });
  assert.match(pid.render({ setpoint: 30, measured: 21 }, "latex"), /= 30 - 21 = 9 /);
  assert.equal(pid.compile().variables.at(-1), "power");
  assert.throws(() => new Sheet("a = b\nb = a"), exprloom.FormulaError);

  const counter = new Sheet("state n = 9007199254740992\nnext n = y\noutput y = n + 1", {
    type: "i64",
  });
  counter.run();
  assert.deepEqual(counter.calculate(), { y: "9007199254740994" });
});
