// Fills the report from the data in the page. Names are inserted as text, never as markup.

/**
 * @typedef {{mean: number, interval: number | null}} Estimate
 * @typedef {{x: number, y: number, width: number, height: number}} Crop
 * @typedef {{sampler: string, filter: string, samples: number, samples_taken: number, rmse: Estimate, psnr: Estimate,
 *   ssim: Estimate, flip: Estimate, hdr_flip: Estimate, seconds: Estimate, aliasing: number | null, noise: number | null, rays: number}} Row
 * @typedef {{rank: number, sampler: string, rmse: Estimate}} Place
 * @typedef {{sampler: string | null, samples: number | null, filter: string, url: string}} Picture
 * @typedef {{slope: number | null, interval: number | null, straight: boolean | null}} Fit
 * @typedef {{filter: string, samples: number | null, seconds: number | null, rays: number | null, places: Place[],
 *   unranked: {sampler: string}[]}} Ranking
 * @typedef {{size: number[], crop: Crop, seeds: number, reference_samples: number, results: Row[],
 *   release: string, command: string | null, samplers: {name: string}[],
 *   filters: {name: string, blur: number, reference_error: number}[],
 *   slopes: ({sampler: string, filter: string} & Fit)[], rankings: Ranking[], rankings_by_rays: Ranking[]}} Results
 * @typedef {{section: string, filter: string | null, measure: string | null, samples: number | null, title: string,
 *   file: string, svg: string}} Plot
 * @typedef {{headline: {samples: number, filter: string}, details: Crop[], pictures: Picture[], plots: Plot[]}} Exhibits
 */

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const menu = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (part(id));
/** @type {{results: Results, exhibits: Exhibits}} */
const { results, exhibits } = JSON.parse(part("data").textContent ?? "");
const samplers = results.samplers.map((sampler) => sampler.name);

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
const spread = ({ mean, interval }, digits) => fixed(mean, digits) + (interval === null ? "" : ` ±${fixed(interval, digits)}`);
const chosen = () => ({ filter: menu("filter").value, samples: Number(menu("samples").value) });
const series = (/** @type {string} */ sampler, filter = chosen().filter) =>
  results.results.filter((row) => row.sampler === sampler && row.filter === filter);
/** @param {string} filter @param {number | null} samples */
const ranking = (filter, samples) => results.rankings.find((each) => each.filter === filter && each.samples === samples);

/** @param {Fit | undefined} fit */
function slopeOf(fit) {
  if (!fit || fit.slope === null) return "–";
  return spread({ mean: fit.slope, interval: fit.interval && Math.max(fit.interval, 0.01) }, 2) + (fit.straight === false ? "*" : "");
}

function showRanking() {
  const { filter, samples } = chosen();
  const { places = [], unranked = [] } = ranking(filter, samples) ?? {};
  const rows = [...places, ...unranked.map(({ sampler }) => ({ rank: "–", sampler }))].flatMap(({ rank, sampler }) => {
    const slope = slopeOf(results.slopes.find((each) => each.sampler === sampler && each.filter === filter));
    return series(sampler).filter((row) => row.samples === samples).map((row) => [
      String(rank), sampler, fixed(row.samples_taken, 1), spread(row.rmse, 5), row.aliasing === 0 ? "none" : fixed(row.aliasing, 5),
      fixed(row.noise, 5), fixed(row.psnr.mean, 1), fixed(row.ssim.mean, 4), spread(row.flip, 4), fixed(row.hdr_flip.mean, 4), slope,
      row.rays.toLocaleString("en"), fixed(1000 * row.seconds.mean, 1),
    ]);
  });
  const heads = ["Rank", "Sampler", "Samples", "RMSE", "Aliasing", "Noise", "PSNR", "SSIM", "FLIP", "HDR-FLIP", "Slope", "Rays", "ms"];
  fillTable("ranking", heads, rows);

  const inWords = (/** @type {Ranking} */ { places }) => places.map((place) => `${place.rank}.\u00a0${place.sampler} (${fixed(place.rmse.mean, 5)})`).join(", ");
  const [counted, timed] = [results.rankings_by_rays.find((each) => each.filter === filter), ranking(filter, null)];
  part("equal-rays").textContent = counted ? `With ${counted.rays?.toLocaleString("en")} rays each: ${inWords(counted)}.` : "";
  part("equal-time").textContent = timed ? `In ${fixed(1000 * (timed.seconds ?? 0), 1)} ms each, as timed in this run: ${inWords(timed)}.` : "";
}

/** Shows the plots that fit the menus. Each is a link that saves it. */
function showPlots() {
  const { filter, samples } = chosen();
  const fits = (/** @type {Plot} */ plot) =>
    [null, filter].includes(plot.filter) && [null, samples].includes(plot.samples) && [null, menu("measure").value].includes(plot.measure);
  const link = (/** @type {Plot} */ { svg, title, file }) => {
    const href = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    return Object.assign(make("a", Object.assign(new Image(), { src: href, alt: title })), { href, download: file.split("/").at(-1), title: file });
  };
  for (const section of new Set(exhibits.plots.map((plot) => plot.section))) {
    part(section).replaceChildren(...exhibits.plots.filter((plot) => plot.section === section && fits(plot)).map(link));
  }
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
  const details = (/** @type {Picture} */ { sampler }, /** @type {number} */ index) =>
    make("figure", ...exhibits.details.map((crop) => canvasOf(images[index], crop).canvas), make("figcaption", sampler ?? "reference"));
  part("details").replaceChildren(...wanted.map(details));
  const map = (/** @type {string} */ name, /** @type {number} */ index) =>
    make("figure", make("figcaption", name), errorMap(images[index + 1], images[0], Number(menu("gain").value)));
  part("maps").replaceChildren(...samplers.map(map));
  part("greatest").textContent = String(Math.ceil(255 / Number(menu("gain").value)));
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
  `Each filter's reference has ${results.reference_samples} samples a pixel of its own. RMSE is of linear light, from 0 to 1. ` +
  `Made by lancer ${results.release}.`;
part("command").textContent = results.command;
const [filters, counts] = [results.filters.map((filter) => filter.name), [...new Set(results.results.map((row) => row.samples))]];
offer("filter", filters, filters.indexOf(exhibits.headline.filter));
offer("samples", counts.map(String), counts.indexOf(exhibits.headline.samples));
const labels = exhibits.pictures.map((each) => `${each.sampler === null ? "reference" : `${each.samples} ${each.sampler}`}, ${each.filter}`);
const places = ranking(chosen().filter, chosen().samples)?.places ?? [];
offer("left", labels, labels.indexOf(`${chosen().samples} ${places.at(-1)?.sampler}, ${chosen().filter}`));
offer("right", labels, labels.indexOf(`${chosen().samples} ${places[0].sampler}, ${chosen().filter}`));

/** @type {[() => unknown, string[]][]} */
const views = [
  [showRanking, ["filter", "samples"]],
  [showPlots, ["filter", "samples", "measure"]],
  [showPictures, ["filter", "samples", "gain"]],
  [showSlider, ["left", "right", "split"]],
  [showFilters, ["samples"]],
];
for (const [show, controls] of views) {
  controls.forEach((id) => part(id).addEventListener("input", show));
  show();
}
