// The playground, in headless Chromium.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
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

onPage("every language has examples that are drawn", {}, async (page, text) => {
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
  "the keyboard reaches the tabs, the input and the fixes",
  { language: "mep", formula: "" },
  async (page, text) => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      await settled(page);
    };
    await press("Tab", "Tab", "Tab", "ArrowRight");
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
  onPage(
    `fits ${width} pixels, in ${colorScheme}`,
    { tab: "grammar" },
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
