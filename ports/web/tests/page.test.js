// The playground, in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { chromium } from "playwright-core";

const server = spawn(
  "python3",
  ["-u", "-m", "http.server", "0", "-b", "127.0.0.1", "-d", "target/web"],
  { stdio: ["ignore", "pipe", "ignore"] },
);
const origin = `http://127.0.0.1:${/port (\d+)/.exec(await once(server.stdout, "data"))[1]}`;
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(async () => {
  server.kill();
  await browser.close();
});

const settled = (page) => page.waitForSelector('main[aria-busy="false"]');

/** Runs a test on a fresh page, which must not fail, open a dialog or ask another origin. */
function onPage(title, state, body, options = {}) {
  test(title, async () => {
    const context = await browser.newContext({
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    const [page, trouble] = [await context.newPage(), []];
    page.on("pageerror", (error) => trouble.push(error));
    page.on("dialog", (dialog) => trouble.push(dialog.message()));
    page.on("request", (request) => request.url().includes(origin) || trouble.push(request.url()));
    await page.goto(`${origin}/page/#${new URLSearchParams(state)}`);
    const text = async (selector) => (
      await settled(page),
      (await page.textContent(selector)).trim()
    );
    await settled(page);
    await body(page, text);
    assert.deepEqual(trouble, []);
    await context.close();
  });
}

onPage(
  "typing shows the picture, markup, value, plot and bytecode",
  { language: "mep" },
  async (page, text) => {
    await page.fill("#formula", "k / x");
    await page.fill("input[name=k]", "6");
    await settled(page);
    await page.fill("input[name=x]", "4");
    assert.equal(await text("#value"), "1.5");
    assert.equal(await page.locator("#picture mfrac").count(), 1);
    assert.match(await text("#html"), /<var>k<\/var>/);
    assert.match(await text("#bytecode"), /div +x/);
    assert.equal(
      (await page.getAttribute("#plot path", "d")).match(/M/g).length,
      2,
      "a gap at the pole",
    );

    await page.getByLabel("Copy LaTeX").click();
    assert.equal(await page.evaluate("navigator.clipboard.readText()"), "\\frac{k}{x}");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    assert.equal(
      await text("#download"),
      `Download image (${readFileSync(await download.path()).length} bytes)`,
    );
    await page.selectOption("#type", "f32");
    assert.match(await text("#bytecode"), /type +f32/);
  },
);

onPage("every language has examples that are drawn", { mode: "formula" }, async (page, text) => {
  const languages = await page
    .locator("#language option")
    .evaluateAll((options) => options.map(({ value }) => value));
  assert.equal(languages.length, 7);
  for (const language of languages) {
    await page.selectOption("#language", language);
    for (const example of await page.locator("#examples button").all()) {
      await example.click();
      await settled(page);
      const errors = await page.locator("#diagnostics .error").count();
      assert.equal(
        errors,
        (await example.textContent()) === "Three slips" ? 3 : 0,
        await page.inputValue("#formula"),
      );
      assert.match(await text("#mathml"), /^<math/);
    }
  }
});

onPage(
  "mistakes are underlined, and mended by a click",
  { language: "mep", formula: "2 * sine(0" },
  async (page, text) => {
    assert.deepEqual(await page.locator("#formula-editor mark").allTextContents(), ["sine", "("]);
    const [copy, input] = ["#formula-editor pre", "#formula"].map((selector) =>
      page.locator(selector).boundingBox(),
    );
    assert.deepEqual(await copy, await input, "the underlines lie under the text");
    await page.getByRole("button", { name: "Write sin" }).click();
    await settled(page);
    await page.getByRole("button", { name: "Insert )" }).click();
    assert.deepEqual(
      [await text("#value"), await page.inputValue("#formula")],
      ["0", "2 * sin(0)"],
    );
  },
);

onPage(
  "an edited grammar changes the tree and the value, and a link shares it",
  { language: "mep", formula: "2^3^x", "v.x": "2", tab: "grammar" },
  async (page, text) => {
    const [before, grammar] = [await text("#tree"), await page.inputValue("#grammar")];
    assert.equal(await text("#value"), "64");
    await page.fill("#grammar", grammar.replace("(power ~ signed", "(power ~ factr"));
    assert.equal(await text("#grammar-editor mark"), "factr");
    await page.getByRole("button", { name: "Write factor" }).click();
    assert.equal(await text("#value"), "512");
    assert.notEqual(await text("#tree"), before);

    await page.waitForURL(/power\+%7E\+factor/);
    await page.reload();
    assert.equal(await text("#value"), "512");
    await page.click("#reset");
    assert.equal(await text("#value"), "64");
  },
);

onPage(
  "each example grammar is a starting point",
  { language: "mep", tab: "grammar", "v.x": "3" },
  async (page, text) => {
    const values = { Spreadsheet: "0.4", RPN: String(Math.sqrt(10)), Lisp: "0.8467200483592032" };
    for (const [name, value] of Object.entries(values)) {
      await page.getByRole("button", { name }).click();
      await page.locator("#value", { hasText: value }).waitFor();
      assert.equal(await text("#diagnostics"), "");
    }
  },
);

onPage(
  "a formula is calculated in every number type",
  { language: "mep", formula: "x/3", "v.x": "10" },
  async (page, text) => {
    const values = [];
    for (const type of await page.locator("#type option").allTextContents()) {
      await page.selectOption("#type", type);
      values.push(await text("#value"));
      assert.ok(await page.getAttribute("#plot path", "d"));
    }
    const third = String(10 / 3);
    assert.deepEqual(values, [third, "3.3333333", "3.33333", "3", "3", third, "3"]);
  },
);

onPage("a slider moves a sheet's result, its worked lines and its link", {}, async (page, text) => {
  await page.getByLabel("adc, by slider").fill("1000");
  assert.match(await text("#value"), /^T = 52\.79\d+ in °C$/);
  assert.equal(await page.getByLabel("adc", { exact: true }).inputValue(), "1000");
  assert.match(await text("#report main"), /=52\.7959/);
  assert.equal(await page.locator("#report svg").count(), 2);
  assert.deepEqual(await page.locator("#report .examples :is(.good, .bad)").allTextContents(), [
    "holds",
    "holds",
  ]);
  await page.waitForURL(/v\.adc=1000/);
  await page.reload();
  assert.match(await text("#value"), /^T = 52\.79/);

  await page.fill("#sheet", (await page.inputValue("#sheet")).replace("24.99", "26"));
  assert.match(await text("#diagnostics"), /line 10.*not 26/);
  assert.equal(await text("#report .bad"), "FAILS");
  await page.fill("#sheet", "input x in 0..1\noutput y = sine(x)");
  await page.getByRole("button", { name: "Write sin" }).click();
  assert.equal(await text("#value"), `y = ${Math.sin(0.5)}`);
});

onPage("every example sheet runs, and a state moves on", {}, async (page, text) => {
  for (const example of await page.locator("#sheets button").all()) {
    const before = await page.inputValue("#sheet");
    await example.click();
    await page.waitForFunction(
      (old) => globalThis.document.querySelector("#sheet").value !== old,
      before,
    );
    assert.match(await text("#value"), /^\w+ = /);
    assert.equal(await text("#diagnostics"), "");
  }
  await page.fill("#sheet", "state n = 0\nnext n = y\noutput y = n + 2");
  assert.equal(await text("#value"), "y = 2");
  await page.click("#step");
  assert.equal(await text("#value"), "y = 4");
});

const BYTES = "language cexpr\ninput A in 0..255 step 1\noutput y = (int8_t)A * 2\n";
onPage(
  "the downloads are what the command writes",
  { mode: "sheet", sheet: BYTES, type: "i32" },
  async (page) => {
    for (const [link, emit] of [
      ["#download", "bin"],
      ["#download-header", "c"],
    ]) {
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(link)]);
      const folder = mkdtempSync(join(tmpdir(), "exprloom-"));
      const file = join(folder, download.suggestedFilename());
      const command = ["compile", "--sheet", "--type", "i32", "--emit", emit, "-o", file];
      execFileSync("target/debug/exprloom", command, { input: BYTES });
      assert.deepEqual(readFileSync(await download.path()), readFileSync(file));
      rmSync(folder, { recursive: true });
    }
  },
);

onPage(
  "the analysis is loaded on demand, and can be stopped",
  { mode: "sheet", type: "f32" },
  async (page, text) => {
    const loaded = page
      .context()
      .waitForEvent("request", (request) => request.url().includes("analysis/module_bg"));
    await page.click("#analyse");
    await loaded;
    await page.locator("#verdict", { hasText: "Proved" }).waitFor();
    assert.match(await text("#analysis main"), /is off by at most/);

    await page.fill("#sheet", "input x in 0..9 step 1\ny = 1/(x - 4)");
    assert.match(await text("#verdict"), /^Proves that/);
    await page.click("#analyse");
    assert.equal(await page.textContent("#analysis mark"), "1/(x - 4)");

    await page.fill("#sheet", "input x in 1..1000000 step 1\ny = sin(x)^x + ln(x)*cos(x)/exp(1/x)");
    await settled(page);
    await page.click("#analyse");
    await page.getByRole("button", { name: "Stop" }).click();
    await page.getByLabel("x, by slider").fill("2");
    assert.match(await text("#value"), /^y = /);
    assert.equal(await text("#verdict"), "Stopped.");
  },
);

onPage(
  "a formula is analysed over its plot",
  { language: "mep", formula: "k/x", "v.k": "2" },
  async (page) => {
    await page.click("#analyse");
    await page.locator("#verdict", { hasText: "Not proved" }).waitFor();
    await page.fill("#from", "1");
    await settled(page);
    await page.click("#analyse");
    await page.locator("#verdict", { hasText: "Proved" }).waitFor();
  },
);

const EXPONENTIAL =
  'formula = { group ~ "+" | group | number }  group = { "(" ~ formula ~ ")" }  number = { "1" }';
onPage(
  "a runaway grammar is stopped",
  { language: "mep", formula: "(".repeat(60), grammar: EXPONENTIAL },
  async (page, text) => {
    assert.match(await text("#diagnostics"), /took too long/);
    await page.fill("#formula", "(1)");
    assert.equal(await text("#value"), "1");
  },
);

const RECURSIVE = 'formula = { negate ~ formula | number }  negate = { "-" }  number = { "1" }';
onPage(
  "a trap does not end the page",
  { language: "mep", formula: `${"-".repeat(20_000)}1`, grammar: RECURSIVE },
  async (page, text) => {
    assert.match(await text("#diagnostics"), /nests too deeply/);
    await page.fill("#formula", "-1");
    assert.equal(await text("#value"), "-1");
  },
);

const HOSTILE = "<img src=x onerror=alert(1)><script>alert(2)</script>";
onPage(
  "what is typed or linked stays text",
  { language: HOSTILE, formula: `"${HOSTILE}" id(value)(x)`, "v.x": HOSTILE, over: HOSTILE },
  async (page, text) => {
    assert.match(await text("#picture mtext"), /^<img/);
    assert.equal(await page.evaluate('document.querySelectorAll("#value").length'), 1);
    for (const [language, formula] of [
      ["meval", `\\{${HOSTILE}}`],
      ["tcl", `{${HOSTILE}}`],
      ["mep", HOSTILE],
    ]) {
      await page.selectOption("#language", language);
      await page.fill("#formula", formula);
      await settled(page);
      assert.equal(await page.locator("body img, body script").count(), 0);
    }
  },
);

onPage(
  "a sheet's comments and names stay text",
  {
    mode: "sheet",
    sheet: `# ${HOSTILE}\ninput \`${HOSTILE}\` in 0..1 # ${HOSTILE}\ny = 2*\`${HOSTILE}\``,
  },
  async (page, text) => {
    assert.equal(await text("#value"), "y = 1");
    await page.click("#analyse");
    assert.match(await page.textContent("#analysis main"), /<img/);
    assert.equal(await page.locator("body img, body script").count(), 0);
  },
);

onPage(
  "the keyboard reaches the tabs, the input and the fixes",
  { language: "mep", formula: "" },
  async (page, text) => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      await settled(page);
    };
    await press("Tab", "Tab", "Tab", "Tab", "Tab", "ArrowRight");
    assert.ok(await page.isVisible("#grammar"));
    await press("Tab", "(", "7");
    await press("Tab", "Enter");
    assert.equal(await text("#value"), "7");
  },
);

for (const [width, colorScheme] of [
  [375, "dark"],
  [1400, "light"],
]) {
  for (const mode of ["sheet", "formula"])
    onPage(
      `a ${mode} fits ${width} pixels, in ${colorScheme}`,
      { mode, tab: "grammar" },
      async (page) => {
        assert.equal(await page.evaluate("document.documentElement.scrollWidth"), width);
        const red = Number(
          /\d+/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor")),
        );
        assert.equal(red < 128, colorScheme === "dark");
      },
      { viewport: { width, height: 800 }, colorScheme },
    );
}
