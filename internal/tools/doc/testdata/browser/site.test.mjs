// Uses the sites in the folders demo and hostile as a reader would, from disk. browser_test.go runs it.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const base = pathToFileURL("./").href;
const main = "demo/api/demo/Main.html";
const narrow = { viewport: { width: 360, height: 740 } };

// Runs steps on a new page, which must report no fault and ask for nothing outside the site.
function visit(name, path, options, steps) {
  return test(name, async () => {
    const context = await browser.newContext({ offline: true, viewport: { width: 1440, height: 900 }, ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(120_000); // only there to end a failure
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(base) || faults.push(request.url()));
    await page.goto(base + path);
    await steps(page, faults);
    assert.deepEqual(faults, []);
    await context.close();
  });
}

async function search(page, query) {
  await page.keyboard.press("Control+k");
  await page.keyboard.type(query);
  await page.locator("#search-status").waitFor();
  return page.locator("#search-results b").allTextContents();
}

// Waits until the browser has gone to an anchor, which the bar must not cover.
async function arrive(page, id) {
  await page.waitForFunction((id) => document.querySelector(":target")?.id === id, id);
  const { y } = await page.locator(":target").boundingBox();
  assert.ok(y >= 56 && y < page.viewportSize().height, `${id} is at ${y}`);
}

await visit("search works from the keyboard", "demo/index.html", {}, async (page) => {
  await page.keyboard.press("/");
  await page.keyboard.type("size");
  await page.locator("#result-2 .badge.axiom").waitFor();
  assert.deepEqual((await page.locator("#search-results b").allTextContents()).slice(0, 3), ["size", "size_mirror", "size_mirror_ext"]);
  for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await arrive(page, "size_mirror");
  await page.waitForLoadState();
  for (const [query, id] of [["⊕", "⊕"], ["(%#)", "%#"], [":~:", ":~:"], ["GRÖßE", "größe₂'"], ["tree.node", "Tree.node"], ["keeps the size", "size_mirror"]]) {
    await search(page, query);
    await page.keyboard.press("Enter");
    await arrive(page, id);
    assert.ok(await page.locator("#search-panel").isHidden());
  }
  for (const query of ["Nat.add_comm", "m + n = n + m"]) assert.equal((await search(page, query))[0], "add_comm");
  await search(page, "answer");
  assert.deepEqual((await page.locator(".place").allTextContents()).slice(0, 3), ["Util", "lib · Util", "other · Util"]);
  assert.deepEqual(await search(page, "zzz"), []);
  await page.keyboard.press("Escape");
  assert.ok(await page.locator("#search-panel").isHidden());
});

await visit("links lead from a statement to a declaration, its source and back", main, {}, async (page) => {
  await page.click("#size_mirror a.f:text-is('mirror')");
  await arrive(page, "mirror");
  await page.click("#guess .rests a:text('Lib.oracle')");
  await arrive(page, "oracle");
  await page.click("#oracle .tags a");
  await arrive(page, "L4");
  await page.click("#L5 a.d");
  await arrive(page, "wrapped");
  await page.click("#site-menu a[title='Main']");
  await page.hover("#size_mirror a.v:text-is('t')");
  assert.equal(await page.locator("a.lit").count(), 3);
});

await visit("the graph lights up a module's imports and leads to it", "demo/graph.html", {}, async (page) => {
  const spilling = await page.$$eval(".box", (boxes) =>
    boxes.filter((box) => [...box.querySelectorAll("text")].some((text) => text.getBBox().width > box.querySelector("rect").getBBox().width)).length);
  assert.equal(spilling, 0);
  await page.hover(".box[href$='Lib.html']");
  assert.deepEqual((await page.locator(".box.lit title").allTextContents()).sort(), ["Lib", "Main", "lib/Util"]);
  await page.click(".box[href$='Lib.html']");
  await page.waitForURL("**/api/lib/Lib.html");
});

// The least contrast of any text on the page with what is behind it.
function leastContrast() {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const luminance = (colour) => {
    canvas.fillStyle = colour;
    canvas.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((v) => ((v / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  return Math.min(...[...document.querySelectorAll("body *")].filter((e) => e.firstChild instanceof Text).map((e) => {
    let behind = e;
    while (getComputedStyle(behind).backgroundColor === "rgba(0, 0, 0, 0)") behind = behind.parentElement;
    const ratio = luminance(getComputedStyle(e).color) / luminance(getComputedStyle(behind).backgroundColor);
    return Math.max(ratio, 1 / ratio);
  }));
}

await visit("the theme follows the system, then the button, and both are legible", main, { colorScheme: "dark" }, async (page) => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await background(), "rgb(18, 20, 26)");
  assert.ok((await page.evaluate(leastContrast)) >= 4.5);
  await page.click("#theme-button");
  await page.reload();
  assert.equal(await background(), "rgb(255, 255, 255)");
  assert.ok((await page.evaluate(leastContrast)) >= 4.5);
});

await visit("pages fit a telephone", main, narrow, async (page) => {
  assert.ok(await page.locator("#site-menu").isHidden());
  await page.click("#menu-button");
  await page.click("#site-menu a:text('Assumptions')");
  await page.waitForURL("**/assumptions.html");
  for (const path of [main, "demo/source/demo/Main.html", "demo/index.html", "demo/graph.html", "demo/assumptions.html", "hostile/index.html"]) {
    await page.goto(base + path);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), path);
  }
});

await visit("the site can be read without scripts", main, { ...narrow, javaScriptEnabled: false }, async (page) => {
  assert.ok(await page.locator("#search-box").isHidden());
  await page.click("#site-menu a:text('Overview')");
  await page.click("main a:text-is('Std.Nat')");
  await page.waitForURL("**/api/std/Std.Nat.html");
});

await visit("no text runs", "hostile/api/hostile/Main.html", {}, async (page, faults) => {
  const untouched = async () => assert.deepEqual(await page.evaluate(() => [window.injected, document.images.length]), [undefined, 1]);
  for (const link of await page.locator("#payload .prose a").all()) await link.hover();
  assert.ok((await search(page, "injected")).includes("</>"));
  await search(page, "<img src=x onerror=injected=1>");
  await untouched();
  const pages = readdirSync("hostile", { recursive: true }).filter((name) => /^[^/]*html$|Main.html$|injected/.test(name));
  for (const name of pages) {
    await page.goto(`${base}hostile/${name}`);
    await untouched();
  }

  // Even markup that got through would be stopped by the policy.
  assert.deepEqual(faults, []);
  const refused = page.waitForEvent("console", (message) => message.text().includes("Content Security Policy"));
  await page.evaluate(() => document.body.append(Object.assign(document.createElement("script"), { text: "injected = 1" })));
  await refused;
  await untouched();
  faults.length = 0;
});

await browser.close();
