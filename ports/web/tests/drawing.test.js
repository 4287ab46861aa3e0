// Measures the command's pages in headless Chromium, with Latin Modern Math.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";

import { chromium } from "playwright-core";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(() => browser.close());

async function shown(args, input, width = 900) {
  const page = await browser.newPage({ viewport: { width, height: 600 } });
  await page.setContent(execFileSync("target/debug/exprloom", args, { input, encoding: "utf8" }));
  return page;
}

const rendered = (formulas, width) => shown(["render", "--to", "page"], formulas, width);

/** The rows and columns of a screenshot's pixels that hold ink, within an element's box or near it. */
async function ink(page, element) {
  const { x, y, width, height } = await element.boundingBox();
  const clip = { x: x - 30, y: y - 12, width: width + 60, height: height + 24 };
  const picture = (await page.screenshot({ clip, fullPage: true })).toString("base64");
  const blank = await browser.newPage();
  const rows = await blank.evaluate(async (base64) => {
    const blob = await (await fetch(`data:image/png;base64,${base64}`)).blob();
    const bitmap = await globalThis.createImageBitmap(blob);
    const canvas = new globalThis.OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
    canvas.drawImage(bitmap, 0, 0);
    const { data } = canvas.getImageData(0, 0, bitmap.width, bitmap.height);
    const columns = Array.from({ length: bitmap.width }, (_, column) => column);
    return Array.from({ length: bitmap.height }, (_, row) =>
      columns.filter((column) => data[4 * (row * bitmap.width + column)] < 160),
    );
  }, picture);
  await blank.close();
  return rows;
}

/** The box of each run of rows that hold ink, from the top. */
function bands(rows) {
  const found = [];
  rows.forEach((columns, row) => {
    if (columns.length === 0) return;
    if (found.at(-1)?.bottom !== row - 1) found.push({ left: Infinity, right: -Infinity });
    const band = found.at(-1);
    band.bottom = row;
    band.left = Math.min(band.left, columns[0]);
    band.right = Math.max(band.right, columns.at(-1));
  });
  return found;
}

const accents = {
  "bar x": 0.5,
  "dot x": 0,
  "tilde f": 0.3,
  "hat A": 0.2,
  "bar(AB)": 0.9,
  "bar(z w)": 0.9,
  "tilde(xy)": 0.7,
  "vec(AB)": 0.8,
  "ul(A+B+C)": 0.95,
};
for (const [formula, least] of Object.entries(accents)) {
  test(`the accent of ${formula} is centred on its base, spans it, and does not touch it`, async () => {
    const page = await rendered(formula);
    await page.evaluate(() => (globalThis.document.documentElement.style.fontSize = "32px"));
    const parts = bands(await ink(page, page.locator("math")));
    assert.equal(parts.length, 2);
    const [accent, base] = formula.startsWith("ul") ? parts.reverse() : parts;
    const width = (box) => box.right - box.left;
    const offset = (accent.left + accent.right - base.left - base.right) / 2;
    assert.ok(Math.abs(offset) <= 0.3 * width(base), `off by ${offset} of ${width(base)}`);
    assert.ok(width(accent) >= least * width(base), `${width(accent)} of ${width(base)}`);
  });
}

for (const formula of ["(dy)/(dx)|_(x=0)", "x^2/2|_0^1"]) {
  test(`the bar of ${formula} is about as tall as the fraction`, async () => {
    const page = await rendered(formula);
    const fraction = await page.locator("mfrac").boundingBox();
    const bar = await page.locator("mo", { hasText: "|" }).boundingBox();
    assert.ok(bar.height >= 0.9 * fraction.height, `${bar.height} of ${fraction.height}`);
  });
}

test("a cancelled term has a strike", async () => {
  const page = await rendered("cancel(x)");
  const background = await page
    .locator("menclose")
    .evaluate((element) => globalThis.getComputedStyle(element).backgroundImage);
  assert.match(background, /^linear-gradient/);
});

/** The text of each element that shows a scroll bar, or that hides some of its height. */
const overflowing = (page, axis) =>
  page.evaluate((axis) => {
    const scrolls = (element) =>
      globalThis.getComputedStyle(element).overflowX !== "visible" &&
      element[`scroll${axis}`] > element[`client${axis}`];
    const all = [...globalThis.document.querySelectorAll("main *:not(svg)")];
    return all.filter(scrolls).map((element) => element.textContent);
  }, axis);

const pageWidth = (page) => page.evaluate(() => globalThis.document.documentElement.scrollWidth);

const pages = {
  gallery: (width) => rendered(readFileSync("docs/gallery.asciimath"), width),
  report: (width) =>
    shown(
      ["render", "-f", "examples/sheets/thermistor.sheet", "--var", "adc=1000", "--to", "page"],
      "",
      width,
    ),
  chapter: (width) =>
    shown(["markdown", "examples/book/src/temperature.md", "--to", "html"], "", width),
};
for (const [name, open] of Object.entries(pages)) {
  test(`the ${name} has no stray scroll bar, wide or narrow`, async () => {
    const [wide, narrow] = [await open(1100), await open(360)];
    assert.deepEqual(await overflowing(wide, "Width"), []);
    assert.deepEqual(await overflowing(wide, "Height"), []);
    assert.deepEqual(await overflowing(narrow, "Height"), []);
    assert.equal(await pageWidth(narrow), 360);
  });
}

test("a long sum wraps, and a long fraction scrolls", async () => {
  const sum = Array.from({ length: 40 }, (_, at) => `x_${at}`).join(" + ");
  const page = await rendered(`${sum}\n1/(${sum})`, 500);
  assert.equal((await overflowing(page, "Width")).length, 1);
  assert.equal(await pageWidth(page), 500);
});
