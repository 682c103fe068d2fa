// The viewer's page. It keeps asking the server for its state, and sends it the user's choices.

import { orbit, pan, zoom } from "./camera.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {{number: number, size: number[], samples: number, final: boolean, sampling: string, camera: Camera, warnings: string[]}} Picture
 * @typedef {{name: string, error: string | null, picture: Picture | null,
 *   chosen: Record<string, string | number | null>, choices: Record<string, (string | number)[]>}} State
 * @typedef {{text: string, around: {x: number, y: number, width: number, height: number}, positions: number[][]}} Answer
 */

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const image = /** @type {HTMLImageElement} */ (part("picture"));

/** @type {Picture | null} The picture that is on the page. */
let shown = null;
/** @type {Camera | null} Where the user has moved the camera, until the picture has caught up. */
let moved = null;
/** @type {number[] | null} The pixel whose ray tree is shown. */
let pixel = null;
/** @type {Record<string, unknown> | null} Choices to send once the current request is done. */
let unsent = null;
let isSending = false;

/**
 * Sets an element's text, and hides the element if the text is empty.
 * @param {string} id
 * @param {string | null} text
 */
function say(id, text) {
  if (part(id).textContent !== (text ?? "")) part(id).textContent = text;
  part(id).hidden = !text;
}

/** @param {Record<string, unknown>} choices */
async function choose(choices) {
  unsent = { ...unsent, ...choices };
  while (unsent && !isSending) {
    const body = JSON.stringify(unsent);
    [unsent, isSending] = [null, true];
    await fetch("settings", { method: "POST", body }).catch(() => null);
    isSending = false;
  }
}

/** @param {State} state */
function offerChoices({ name, choices, chosen }) {
  document.title = `${name} – lancer`;
  say("name", name);
  for (const [id, values] of Object.entries(choices)) {
    const menu = /** @type {HTMLSelectElement} */ (part(id));
    menu.append(...values.map((value) => new Option(String(value))));
    menu.value = String(chosen[id] ?? "");
    menu.addEventListener("change", () => choose({ [id]: values[menu.selectedIndex - 1] ?? null }));
  }
}

/** @param {Picture} picture */
async function show(picture) {
  if (picture.number !== shown?.number) {
    image.src = `picture.png?${picture.number}`;
    await image.decode();
    image.style.aspectRatio = picture.size.join(" / ");
  }
  const isNewlyFinal = picture.final && (picture.number !== shown?.number || !shown.final);
  shown = picture;
  say("status", `${picture.size.join(" x ")}, ${picture.sampling}: ${picture.final ? "done" : `${picture.samples} so far…`}`);
  say("warnings", picture.warnings.join("\n\n"));
  if (isNewlyFinal && !isSending) moved = null;
  if (isNewlyFinal) explain();
}

async function poll() {
  try {
    /** @type {State} */
    const state = await (await fetch("state")).json();
    if (!part("name").textContent) offerChoices(state);
    say("error", state.error);
    if (state.picture) await show(state.picture);
    setTimeout(poll, 60);
  } catch {
    say("status", "lancer does not answer. Has it been stopped?");
    shown = null;
    setTimeout(poll, 1000);
  }
}

/** Draws the pixels around the chosen one, with a dot for each sample. @param {Answer} answer @param {number[]} chosen */
function magnify({ around, positions }, chosen) {
  const canvas = /** @type {HTMLCanvasElement} */ (part("magnified"));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const [side, scale] = [canvas.width / Math.max(around.width, around.height), image.naturalWidth / (shown?.size[0] ?? 1)];
  context.reset();
  context.imageSmoothingEnabled = false;
  context.setTransform(side, 0, 0, side, -around.x * side, -around.y * side);
  context.drawImage(image, 0, 0, image.naturalWidth / scale, image.naturalHeight / scale);
  const radius = Math.min(0.07, 0.22 * Math.sqrt((around.width * around.height) / positions.length));
  Object.assign(context, { fillStyle: "white", strokeStyle: "black", lineWidth: radius / 2 });
  for (const [x, y] of positions) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
  Object.assign(context, { strokeStyle: "#00e5ff", lineWidth: 0.07 });
  context.strokeRect(chosen[0], chosen[1], 1, 1);
}

async function explain() {
  const [asked, picture] = [pixel, shown];
  if (!asked || !picture) return;
  const query = `x=${asked[0]}&y=${asked[1]}&picture=${picture.number}`;
  const response = await fetch(`explain?${query}`);
  /** @type {Answer | null} */
  const answer = response.ok ? await response.json() : null;
  if (asked !== pixel) return;
  part("pixel").hidden = part("mark").hidden = !answer;
  if (!answer) return;
  [part("mark").style.left, part("mark").style.top] = asked.map((place, axis) => `${(100 * (place + 0.5)) / picture.size[axis]}%`);
  say("tree", answer.text);
  magnify(answer, asked);
  part("rays").setAttribute("src", `rays.svg?${query}`);
  part("whole-rays").setAttribute("href", `rays.svg?${query}`);
}

/** @param {Camera | null} camera The new camera, or `null` to restore the scene's own. */
function move(camera) {
  moved = camera;
  choose({ camera });
}

image.addEventListener("pointerdown", (down) => {
  if (!shown) return;
  const [camera, size, box] = [moved ?? shown.camera, shown.size, image.getBoundingClientRect()];
  let isDrag = false;
  image.setPointerCapture(down.pointerId);
  image.onpointermove = (event) => {
    const [x, y] = [event.clientX - down.clientX, event.clientY - down.clientY];
    isDrag ||= Math.hypot(x, y) > 3;
    if (isDrag) move((down.shiftKey || down.button !== 0 ? pan : orbit)(camera, x / box.height, y / box.height));
  };
  image.onpointerup = image.onpointercancel = (event) => {
    image.onpointermove = image.onpointerup = image.onpointercancel = null;
    if (isDrag || event.type !== "pointerup") return;
    pixel = [(down.clientX - box.left) / box.width, (down.clientY - box.top) / box.height].map((share, axis) => Math.floor(share * size[axis]));
    explain();
  };
});
image.addEventListener("contextmenu", (event) => event.preventDefault());
image.addEventListener("wheel", (event) => {
  event.preventDefault();
  if (shown) move(zoom(moved ?? shown.camera, Math.exp(Math.max(-0.3, Math.min(0.3, event.deltaY / 600)))));
});
part("reset").addEventListener("click", () => move(null));
part("copy").addEventListener("click", () => {
  const text = JSON.stringify(moved ?? shown?.camera ?? {}, (_, value) => (typeof value === "number" ? Number(value.toPrecision(8)) : value));
  say("camera", `"camera": ${text}`);
  navigator.clipboard.writeText(text).catch(() => null);
});
poll();
