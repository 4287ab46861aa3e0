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
writeFileSync(join(folder, "user.js"), 'export * from "exprloom";');
const exprloom = await import(pathToFileURL(join(folder, "user.js")));

writeFileSync(join(folder, "prover.js"), 'export * from "exprloom/analysis";');
const { analyze, analyzeSheet } = await import(pathToFileURL(join(folder, "prover.js")));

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

test("runs, checks, draws and compiles a sheet", () => {
  const pid = new exprloom.Sheet(readFileSync("examples/sheets/pid.sheet", "utf8"));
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
  assert.throws(() => new exprloom.Sheet("a = b\nb = a"), exprloom.FormulaError);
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

test("is at most 750 KB gzipped", (context) => {
  const size = gzipSync(readFileSync(join(folder, "node_modules/exprloom/core_bg.wasm"))).length;
  context.diagnostic(`${size} bytes`);
  assert.ok(size <= 750_000, `${size} bytes`);
});

test("the example of the package's page gives what its comments say", async () => {
  const page = readFileSync(new URL("../../../docs/javascript.md", import.meta.url), "utf8");
  const entry = new URL("../../../target/web/package/node.js", import.meta.url);
  const example = /```js\n(.*?)```/s.exec(page)[1].replace('"exprloom"', `"${entry}"`);
  const checked = example.replace(/^(?!const)(.+); \/\/ (.+)$/gm, "pairs.push([$1, $2]);");
  const source = `export const pairs = [];\n${checked}`;
  const { pairs } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
  assert.equal(pairs.length, 3);
  for (const [found, shown] of pairs) assert.deepEqual(found, shown);
});
