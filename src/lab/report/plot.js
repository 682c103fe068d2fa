// Line plots in SVG.

/** @typedef {{name: string, points: number[][]}} Series Each point is x, y and perhaps an interval. */

const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"];
const [LEFT, RIGHT, TOP, BOTTOM] = [62, 430, 26, 290];

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function draw(parent, tag, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, String(value)));
  shape.textContent = text;
  return parent.appendChild(shape);
}

/**
 * Fits an axis to the values. Returns `at`, which maps a value to its position, and the ticks.
 * @param {number[]} values
 * @param {boolean} isLogarithmic
 * @param {number} from
 * @param {number} to
 */
function axis(values, isLogarithmic, from, to) {
  const scale = isLogarithmic ? Math.log10 : Number;
  const [low, high] = [scale(Math.min(...values)), scale(Math.max(...values))];
  const pad = 0.04 * (high - low) || 0.5;
  const steps = Array.from({ length: 33 }, (_, index) => index - 16);
  const round = high - low > 2.5 ? [1] : [1, 2, 5];
  const ticks = isLogarithmic
    ? steps.flatMap((power) => round.map((digit) => Number(`${digit}e${power}`)))
    : steps.map((step) => step * (high - low > 4 ? 1 : high - low > 1.5 ? 0.5 : 0.25));
  return {
    at: (/** @type {number} */ value) => from + ((to - from) * (scale(value) - low + pad)) / (high - low + 2 * pad),
    ticks: ticks.filter((tick) => scale(tick) >= low - pad && scale(tick) <= high + pad),
  };
}

/**
 * @param {Element} parent
 * @param {string} title
 * @param {string} across The name of the x axis.
 * @param {Series[]} all
 * @param {boolean} isLogarithmic
 */
export function plot(parent, title, across, all, isLogarithmic) {
  const svg = draw(parent, "svg", { viewBox: "0 0 540 335", role: "img", "aria-label": title });
  const drawable = (/** @type {number[]} */ [x, y]) => Number.isFinite(y) && (!isLogarithmic || (x > 0 && y > 0));
  const points = all.flatMap((series) => series.points.filter(drawable));
  draw(svg, "text", { x: LEFT, y: 15, "font-weight": 600 }, points.length ? title : `${title}: nothing to plot`);
  if (!points.length) return;
  const x = axis(points.map((point) => point[0]), isLogarithmic, LEFT, RIGHT);
  const y = axis(points.map((point) => point[1]), isLogarithmic, BOTTOM, TOP);
  for (const tick of x.ticks) {
    draw(svg, "path", { d: `M${x.at(tick)} ${TOP}V${BOTTOM}`, stroke: "#e4e8ed" });
    draw(svg, "text", { x: x.at(tick), y: BOTTOM + 17, "text-anchor": "middle" }, String(tick));
  }
  for (const tick of y.ticks) {
    draw(svg, "path", { d: `M${LEFT} ${y.at(tick)}H${RIGHT}`, stroke: "#e4e8ed" });
    draw(svg, "text", { x: LEFT - 6, y: y.at(tick) + 4, "text-anchor": "end" }, String(tick));
  }
  draw(svg, "text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 37, "text-anchor": "middle" }, across);
  all.forEach((series, index) => {
    const [color, shown] = [COLORS[index % COLORS.length], series.points.filter(drawable)];
    const line = shown.map((point) => `${x.at(point[0])},${y.at(point[1])}`).join(" ");
    draw(svg, "polyline", { points: line, fill: "none", stroke: color, "stroke-width": 2 });
    for (const [place, value, interval] of isLogarithmic ? shown : []) {
      const [low, high] = [Math.max(value - interval, value / 10), value + interval];
      draw(svg, "path", { d: `M${x.at(place)} ${y.at(low)}V${y.at(high)}`, stroke: color });
      draw(svg, "circle", { cx: x.at(place), cy: y.at(value), r: 3, fill: color });
    }
    draw(svg, "text", { x: RIGHT + 12, y: TOP + 14 + 20 * index, fill: color, "font-weight": 600 }, series.name);
  });
}
