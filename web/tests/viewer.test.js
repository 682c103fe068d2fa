import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { folderFor, lancer, open } from "./support.js";

test("the viewer follows edits, survives mistakes, orbits and explains", async (context) => {
  const folder = folderFor(context);
  const [file, scene] = [join(folder, "scene.json"), readFileSync("scenes/whitted.json", "utf8")];
  writeFileSync(file, scene);
  const viewer = spawn(lancer, ["view", "scene.json", "--size", "400x300"], { cwd: folder });
  context.after(() => viewer.kill());
  const { page, text, finish } = await open(context, String((await once(viewer.stdout, "data"))[0]).trim());

  const says = (/** @type {string} */ selector, /** @type {string} */ words) =>
    page.waitForFunction((selector, words) => document.querySelector(selector).textContent.includes(words), {}, selector, words);
  const picture = () => page.evaluate(async () => new Uint8Array(await (await fetch("picture.png")).arrayBuffer()).reduce((sum, byte) => (31 * sum + byte) | 0));
  const redrawn = async (/** @type {() => unknown} */ action) => {
    const [before, source] = [await picture(), await page.$eval("#picture", (image) => image.src)];
    await action();
    await page.waitForFunction(async (source) => {
      const { picture } = await (await fetch("state")).json();
      const shown = document.querySelector("#picture").src;
      return picture.final && shown !== source && shown.endsWith(`?${picture.number}`) && document.querySelector("#status").textContent.endsWith("done");
    }, { polling: 50 }, source);
    assert.notEqual(await picture(), before);
  };
  await says("#status", "done");

  const good = await picture();
  writeFileSync(file, scene.replace('"radius": 0.95', '"raduis": 0.95'));
  await says("#error", "did you mean `radius`?");
  assert.equal(await picture(), good);
  await finish("viewer-error");

  copyFileSync("textures/swatch.png", join(folder, "skin.png"));
  await redrawn(() => writeFileSync(file, scene.replace('"diffuse": 0.22', '"diffuse": {"type": "image", "file": "skin.png"}')));
  assert.equal(await text("#error"), "");
  await redrawn(() => copyFileSync("textures/planet.jpg", join(folder, "skin.png")));
  for (const [control, value] of Object.entries({ sampler: "poisson", samples: "9", filter: "cone", model: "blinn_phong", stage: "normal" })) {
    await redrawn(() => page.select(`#${control}`, value));
  }
  await redrawn(() => page.select("#stage", ""));

  const box = await (await page.$("#picture")).boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const camera = async (/** @type {() => unknown} */ action) => {
    await redrawn(action);
    await page.click("#copy");
    return JSON.parse(`{${await text("#camera")}}`).camera;
  };
  const drag = async (/** @type {"left" | "right"} */ button) => {
    await page.mouse.move(x, y);
    await page.mouse.down({ button });
    await page.mouse.move(x + 60, y);
    await page.mouse.up({ button });
  };
  const distance = ({ position, look_at }) => Math.hypot(...position.map((value, axis) => value - look_at[axis]));
  const orbited = await camera(() => drag("left"));
  assert.ok(orbited.position[0] < -1 && Math.abs(distance(orbited) - Math.hypot(7, 0.25)) < 1e-4);
  assert.ok((await camera(() => drag("right"))).look_at[0] < -0.1);
  assert.ok(distance(await camera(() => page.mouse.move(x, y).then(() => page.mouse.wheel({ deltaY: -120 })))) < 6);
  assert.deepEqual((await camera(() => page.click("#reset"))).position, [0, 2, 7]);

  await page.mouse.click(x - 40, y + 60);
  await says("#tree", "refracted ray");
  assert.match(await text("#tree"), /the sphere "glass ball" \(objects\.0, scene\.json:\d+\)/);
  await page.waitForFunction(() => document.querySelector("#rays").naturalWidth > 0);
  await finish("viewer");
});
