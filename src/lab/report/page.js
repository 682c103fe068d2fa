import { plot } from "./plot.js";

// Fills the report from the data in the page. Names are inserted as text, never as markup.

/**
 * @typedef {{mean: number, interval: number | null}} Estimate
 * @typedef {{x: number, y: number, width: number, height: number}} Crop
 * @typedef {{sampler: string, filter: string, samples: number, samples_taken: number, rmse: Estimate, psnr: Estimate,
 *   ssim: Estimate, flip: Estimate, seconds: Estimate, aliasing: number | null, noise: number | null, rays: number}} Row
 * @typedef {{rank: number, sampler: string, rmse: Estimate}} Place
 * @typedef {{sampler: string | null, samples: number | null, filter: string, url: string}} Picture
 * @typedef {{size: number[], crop: Crop, seeds: number, reference_samples: number, results: Row[],
 *   filters: {name: string, blur: number, reference_error: number}[],
 *   slopes: {sampler: string, filter: string, slope: number | null}[],
 *   rankings: {filter: string, samples: number | null, seconds: number | null, places: Place[]}[]}} Results
 * @typedef {{headline: {samples: number, filter: string}, details: Crop[], pictures: Picture[],
 *   patterns: {name: string, svg: string}[], shapes: {name: string, profile: number[][], response: number[][]}[]}} Exhibits
 */

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const menu = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (part(id));
/** @type {{results: Results, exhibits: Exhibits}} */
const { results, exhibits } = JSON.parse(part("data").textContent ?? "");
const samplers = exhibits.patterns.map((pattern) => pattern.name);

/** @param {string} tag @param {(Node | string)[]} children */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {string} id @param {string[]} heads @param {(Node | string)[][]} rows */
function fillTable(id, heads, rows) {
  const row = (/** @type {string} */ tag, /** @type {(Node | string)[]} */ cells) => make("tr", ...cells.map((cell) => make(tag, cell)));
  part(id).replaceChildren(row("th", heads), ...rows.map((cells) => row("td", cells)));
}

/** @param {number | null | undefined} value @param {number} digits */
const fixed = (value, digits) => value?.toFixed(digits) ?? "–";
/** @param {Estimate} estimate @param {number} digits */
const spread = ({ mean, interval }, digits) => fixed(mean, digits) + (interval === null ? "" : ` ± ${fixed(interval, digits)}`);
const chosen = () => ({ filter: menu("filter").value, samples: Number(menu("samples").value) });
const series = (/** @type {string} */ sampler, filter = chosen().filter) =>
  results.results.filter((row) => row.sampler === sampler && row.filter === filter);
/** @param {string} filter @param {number | null} samples */
const ranking = (filter, samples) => results.rankings.find((each) => each.filter === filter && each.samples === samples);

function showRanking() {
  const { filter, samples } = chosen();
  const rows = (ranking(filter, samples)?.places ?? []).flatMap(({ rank, sampler }) => {
    const slope = results.slopes.find((each) => each.sampler === sampler && each.filter === filter)?.slope;
    return series(sampler).filter((row) => row.samples === samples).map((row) => [
      String(rank), sampler, fixed(row.samples_taken, 1), spread(row.rmse, 5), fixed(row.aliasing, 5), fixed(row.noise, 5),
      fixed(row.psnr.mean, 1), fixed(row.ssim.mean, 4), spread(row.flip, 4), fixed(slope, 2), row.rays.toLocaleString("en"),
      fixed(1000 * row.seconds.mean, 1),
    ]);
  });
  fillTable("ranking", ["Rank", "Sampler", "Samples", "RMSE", "Aliasing", "Noise", "PSNR", "SSIM", "FLIP", "Slope", "Rays", "ms"], rows);
  const timed = ranking(filter, null);
  const places = timed?.places.map((place) => `${place.rank}. ${place.sampler} (${fixed(place.rmse.mean, 5)})`);
  part("equal-time").textContent = places ? `At equal time, ${fixed(1000 * (timed?.seconds ?? 0), 1)} ms: ${places.join(", ")}.` : "";
}

function showConvergence() {
  const measure = menu("measure");
  const error = (/** @type {Row} */ row) => [row.rmse, row.flip, { ...row.ssim, mean: 1 - row.ssim.mean }][measure.selectedIndex];
  const against = (/** @type {(row: Row) => number} */ x) =>
    samplers.map((name) => ({ name, points: series(name).map((row) => [x(row), error(row).mean, error(row).interval ?? 0]) }));
  part("convergence").replaceChildren();
  plot(part("convergence"), `${measure.value} by samples`, "samples a pixel", against((row) => row.samples_taken), true);
  plot(part("convergence"), `${measure.value} by time`, "milliseconds", against((row) => 1000 * row.seconds.mean), true);
}

/**
 * Draws a picture, or a crop of it, on a new canvas, and returns the canvas's context.
 * @param {HTMLImageElement} image
 * @param {Crop} [crop]
 */
function canvasOf(image, crop = { x: 0, y: 0, width: image.width, height: image.height }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: crop.width, height: crop.height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.drawImage(image, -crop.x, -crop.y);
  return context;
}

/** @param {HTMLImageElement} image @param {HTMLImageElement} reference @param {number} gain */
function errorMap(image, reference, gain) {
  const context = canvasOf(image);
  const [own, truth] = [context, canvasOf(reference)].map((each) => each.getImageData(0, 0, image.width, image.height));
  for (let at = 0; at < own.data.length; at += 4) {
    const level = gain * Math.max(...[0, 1, 2].map((k) => Math.abs(own.data[at + k] - truth.data[at + k])));
    own.data.set([3 * level, 3 * level - 255, 3 * level - 510], at);
  }
  context.putImageData(own, 0, 0);
  return context.canvas;
}

async function showPictures() {
  const { filter, samples } = chosen();
  const wanted = exhibits.pictures.filter((picture) => picture.filter === filter && [null, samples].includes(picture.samples));
  const images = wanted.map((picture) => Object.assign(new Image(), { src: picture.url }));
  await Promise.all(images.map((image) => image.decode()));
  if (filter !== chosen().filter || samples !== chosen().samples) return;
  const rows = exhibits.details.map((crop) => images.map((image) => canvasOf(image, crop).canvas));
  fillTable("details", wanted.map((picture) => picture.sampler ?? "reference"), rows);
  const map = (/** @type {string} */ name, /** @type {number} */ index) =>
    make("figure", make("figcaption", name), errorMap(images[index + 1], images[0], Number(menu("gain").value)));
  part("maps").replaceChildren(...samplers.map(map));
}

function showSlider() {
  part("over").setAttribute("src", exhibits.pictures[menu("left").selectedIndex].url);
  part("under").setAttribute("src", exhibits.pictures[menu("right").selectedIndex].url);
  part("over").style.clipPath = `inset(0 ${100 - Number(menu("split").value)}% 0 0)`;
}

function showFilters() {
  const rows = results.filters.map(({ name, blur, reference_error }) => {
    const best = ranking(name, chosen().samples)?.places[0].rmse.mean ?? 0;
    return [name, ...[blur, best, Math.hypot(blur, best), reference_error].map((value) => fixed(value, 5))];
  });
  fillTable("filters", ["Filter", "Blur", "Best sampler's error", "Both together", "Error left in the reference"], rows);
}

/** @param {string} id @param {string[]} labels @param {number} first */
function offer(id, labels, first) {
  menu(id).append(...labels.map((label) => new Option(label, label)));
  menu(id).selectedIndex = first;
}

const { crop, size } = results;
part("method").textContent =
  `Measured on the ${crop.width} x ${crop.height} pixels at (${crop.x}, ${crop.y}) of ${size.join(" x ")}, over ${results.seeds} seeds. ` +
  `Each filter's reference has ${results.reference_samples} samples a pixel of its own. RMSE is of linear light, from 0 to 1.`;
const [filters, counts] = [results.filters.map((filter) => filter.name), [...new Set(results.results.map((row) => row.samples))]];
offer("filter", filters, filters.indexOf(exhibits.headline.filter));
offer("samples", counts.map(String), counts.indexOf(exhibits.headline.samples));
const labels = exhibits.pictures.map((each) => `${each.sampler === null ? "reference" : `${each.samples} ${each.sampler}`}, ${each.filter}`);
const places = ranking(chosen().filter, chosen().samples)?.places ?? [];
offer("left", labels, labels.indexOf(`${chosen().samples} ${places.at(-1)?.sampler}, ${chosen().filter}`));
offer("right", labels, labels.indexOf(`${chosen().samples} ${places[0].sampler}, ${chosen().filter}`));

plot(part("shapes"), "Profile", "pixels from the centre", exhibits.shapes.map(({ name, profile }) => ({ name, points: profile })), false);
plot(part("shapes"), "Frequency response", "cycles a pixel", exhibits.shapes.map(({ name, response }) => ({ name, points: response })), false);
for (const { name, svg } of exhibits.patterns) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: `the points and the spectrum of ${name}` });
  part("patterns").append(make("figure", make("figcaption", name), image));
}

/** @type {[() => unknown, string[]][]} */
const views = [
  [showRanking, ["filter", "samples"]],
  [showConvergence, ["filter", "measure"]],
  [showPictures, ["filter", "samples", "gain"]],
  [showSlider, ["left", "right", "split"]],
  [showFilters, ["samples"]],
];
for (const [show, controls] of views) {
  controls.forEach((id) => part(id).addEventListener("input", show));
  show();
}
