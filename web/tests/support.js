// LANCER is the program to test, CHROMIUM the browser, and SCREENSHOTS a folder for pictures of the pages.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import puppeteer from "puppeteer-core";

export const lancer = resolve(process.env.LANCER ?? "target/debug/lancer");

/** @param {import("node:test").TestContext} test */
export function folderFor(test) {
  const folder = mkdtempSync(join(tmpdir(), "lancer-"));
  test.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/**
 * Opens a page. `finish` fails if a script has failed, or anything was fetched from elsewhere.
 * @param {import("node:test").TestContext} test
 * @param {string} address
 */
export async function open(test, address) {
  const args = ["--no-sandbox", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await puppeteer.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
  test.after(() => browser.close());
  const page = await browser.newPage();
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => [address, "data:"].some((start) => request.url().startsWith(start)) || faults.push(request.url()));
  await page.setViewport({ width: 1500, height: 950 });
  await page.goto(address);
  const text = (/** @type {string} */ selector) => page.$eval(selector, (element) => element.textContent);
  const finish = async (/** @type {string} */ name) => {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
    assert.deepEqual(faults, []);
  };
  return { page, text, finish };
}
