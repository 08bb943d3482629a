// Drives the built site in Chromium, from a server that knows only files.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
const types = new Map([[".html", "text/html"], [".js", "text/javascript"], [".css", "text/css"]]);

test("the playground", { skip: !executablePath && process.env.CI !== "true" && "chromium is not installed" }, async (t) => {
  assert.ok(executablePath, "chromium is not installed");
  const server = createServer((request, response) => {
    const file = join(import.meta.dirname, "site", new URL(request.url ?? "", "http://localhost").pathname);
    response.writeHead(existsSync(file) ? 200 : 404, { "content-type": types.get(extname(file)) ?? "application/octet-stream" });
    response.end(existsSync(file) ? readFileSync(file) : "");
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", () => listening(undefined)));
  const site = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/`;
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  t.after(() => browser.close().finally(() => server.close()));
  const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().replace(/^blob:/, "").startsWith(site) || faults.push(request.url()));
  /** @param {string} verdict */
  const answered = (verdict) => page.locator("#verdict").getByText(verdict, { exact: true }).waitFor();
  /** @param {string} id */
  const drawn = (id) => page.waitForFunction((id) => {
    const image = /** @type {HTMLImageElement} */ (document.getElementById(id));
    return !image.hidden && image.complete && image.naturalWidth > 0;
  }, id);

  await t.test("each example has an answer and a waveform, and fits a phone", async () => {
    await page.goto(`${site}index.html`);
    await answered("violated");
    for (const [index, verdict] of /** @type {const} */ ([[4, "1 match"], [2, "violated"], [6, "sat"], [7, "greatest: 1"], [9, "sat"], [3, "violated"]])) {
      await page.selectOption("#example", { index });
      await answered(verdict);
      await drawn("waveform");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
      const scale = await page.$eval("#waveform", (image) => image.clientWidth / /** @type {HTMLImageElement} */ (image).naturalWidth);
      assert.ok(scale > 0.99, "the waveform has shrunk");
    }
  });

  await t.test("a subformula is drawn when it is clicked", async () => {
    await page.locator("#tree button").last().click();
    await drawn("automaton");
    assert.match((await page.textContent("#drawing")) ?? "", /^\d+ states/);
    assert.match((await page.textContent("#automaton-text")) ?? "", /^HOA: v1/);
    await page.emulateMedia({ colorScheme: "dark" });
    assert.match(await page.$eval("#automaton", (image) => getComputedStyle(image).filter), /invert/);
  });

  await t.test("the card draws the relations", async () => {
    await page.click("#card summary");
    assert.ok(await page.locator("#card svg").getByText("overlaps").isVisible());
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
  });

  await t.test("a model's own specifications are checked, and a change takes the verdict away", async () => {
    await page.fill("#input", "MODULE main VAR p : boolean;\nINVARSPEC p\nINVARSPEC p | !p");
    assert.equal(await page.textContent("#verdict"), "");
    await page.selectOption("#task", "specs");
    await page.click("#run");
    await answered("1 of 2 hold");
  });

  await t.test("two formulas are compared, and the menu gives back what was pasted", async () => {
    await page.selectOption("#example", { index: 8 });
    await answered("stronger");
    await drawn("other-waveform");
    await page.selectOption("#example", { index: 0 });
    await answered("1 of 2 hold");
    assert.match(await page.inputValue("#input"), /INVARSPEC p/);
  });

  await t.test("an error names the control that mends it, and is not cut off", async () => {
    await page.selectOption("#task", "find");
    await page.fill("#formula", "G(p -> X p)");
    await page.locator("#syntax").getByText("the logic “LTL”").waitFor();
    assert.ok(await page.$eval("#syntax", (box) => box.scrollWidth <= box.clientWidth));
    await page.selectOption("#logic", "ltl");
    await page.click("#run");
    await answered("nonempty");
    await page.selectOption("#logic", "hs");
  });

  await t.test("a measure is taken of a log that has to be sorted", async () => {
    await page.fill("#input", "time,p\n5,1\n1,1\n");
    await page.fill("#formula", "p");
    await page.selectOption("#task", "max");
    await page.fill("#measure", "duration");
    await page.selectOption("#order", "time");
    await page.click("#run");
    await answered("greatest: 4");
    await page.selectOption("#order", "written");
  });

  await t.test("an error shows while one types", async () => {
    await page.fill("#formula", "p & & q");
    await page.locator("#syntax").getByText("expected").waitFor();
    assert.match((await page.textContent("#syntax")) ?? "", /^p & & q\n {4}\^/);
  });

  await t.test("long work can be stopped, and the next question is answered", async () => {
    await page.fill("#input", "");
    await page.fill("#formula", "{(p^1000)^1000} & rises(q) = 1000 & count(r) = 1000");
    await page.selectOption("#task", "find");
    await page.click("#run");
    await page.click("#stop");
    await answered("unknown");
    await page.fill("#formula", "p & !p");
    await page.click("#run");
    await answered("unsat");
  });

  await t.test("the address holds the question, and its text stays text", async () => {
    const markup = "<img id=planted src=x onerror=alert(1)>";
    await page.fill("#input", `who,n\n${markup},1\nb,2\n`);
    await page.fill("#formula", `who = "${markup}"`);
    await page.click("#run");
    const address = page.url();
    await page.goto("about:blank");
    await page.goto(address);
    await answered("1 match");
    await drawn("waveform");
    assert.ok((await page.textContent("#tree"))?.includes(markup));
    assert.equal(await page.locator("#planted").count(), 0);
  });

  assert.deepEqual(faults, []);
});
