import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { folderFor, lancer, open } from "./support.js";

test("the report of a comparison can be clicked through", async (context) => {
  const [folder, name] = [folderFor(context), "<img src=x onerror=alert(1)> %%data%%.json"];
  copyFileSync("scenes/horizon.json", join(folder, name));
  const points = "a-file-of-points-with-a-long-name-that-must-not-push-the-table-out-of-the-window.csv";
  execFileSync(lancer, ["pattern", "sobol", "--pixels", "1", "-o", points], { cwd: folder });
  const samplers = `regular,uniform,jittered,poisson,sobol,adaptive,halton,multijittered,pmj02,zsobol,file:${points}`;
  const options = ["--crop", "100,40,128,80", "--samples", "1,4,16", "--seeds", "3", "--samplers", samplers];
  execFileSync(lancer, ["compare", name, "-o", ".", ...options], { cwd: folder });
  const { page, text, finish } = await open(context, pathToFileURL(join(folder, "index.html")).href);
  const count = (/** @type {string} */ selector) => page.$$eval(selector, (all) => all.length);

  await page.waitForSelector("#maps canvas");
  assert.equal(await text("h1"), `Sampling ${name}`);
  assert.match(await text("#verdict p"), /^Use the \w+ sampler with the \w+ filter/);
  const parts = ["#ranking tr", "#convergence img", "#spectra img", "#details canvas", "#maps canvas", "#shapes img", "#patterns img"];
  assert.deepEqual(await Promise.all(parts.map(count)), [12, 3, 2, 36, 11, 2, 11]);
  // Every plot is an image that the browser can decode, and nothing is clipped in a window of 1280 pixels.
  await page.$$eval(".plots img", (images) => Promise.all(images.map((image) => image.decode())));
  await page.setViewport({ width: 1280, height: 950 });
  assert.deepEqual(await page.$$eval("html, .wide", (all) => all.map((each) => each.scrollWidth - each.clientWidth)), [0, 0]);
  await finish("report");

  const states = {
    filter: () => text("#ranking"),
    samples: () => text("#filters"),
    measure: () => page.$eval("#convergence img", (image) => image.alt),
    left: () => page.$eval("#over", (image) => image.src),
    gain: () => page.$eval("#maps canvas", (canvas) => canvas.toDataURL()),
  };
  for (const [control, value] of Object.entries({ filter: "box", samples: "4", measure: "FLIP", left: "1 uniform, cone", gain: "32" })) {
    const before = await states[control]();
    await page.select(`#${control}`, value);
    for (let tries = 0; tries < 100 && (await states[control]()) === before; tries++) await new Promise((go) => setTimeout(go, 50));
    assert.notEqual(await states[control](), before, control);
  }
  await page.focus("#split");
  await page.keyboard.press("ArrowLeft");
  assert.match(await page.$eval("#over", (image) => image.style.clipPath), /51%/);
  await finish("report-changed");
});
