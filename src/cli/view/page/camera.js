// Camera controls. Each returns a new camera, and leaves its argument unchanged.

/** @typedef {number[]} Vector */
/** @typedef {{position: Vector, look_at: Vector, up: Vector, fov?: number, height?: number}} Camera */

/** `a + b·times` @param {Vector} a @param {Vector} b @param {number} times */
const plus = (a, b, times) => a.map((x, k) => x + b[k] * times);
/** @param {Vector} a @param {Vector} b */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @param {Vector} a @param {Vector} b */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @param {Vector} a */
const unit = (a) => a.map((x) => x / Math.hypot(...a));

/**
 * Rotates a vector about an axis, by Rodrigues' formula.
 * @param {Vector} vector
 * @param {Vector} axis A unit vector.
 * @param {number} angle In radians.
 */
function turned(vector, axis, angle) {
  const along = axis.map((x) => x * dot(axis, vector));
  return plus(plus(along, plus(vector, along, -1), Math.cos(angle)), cross(axis, vector), Math.sin(angle));
}

/**
 * The vector from the look-at point back to the camera, and the picture's right and up axes.
 * @param {Camera} camera
 */
function axes(camera) {
  const back = plus(camera.position, camera.look_at, -1);
  const across = [camera.up, [0, 0, -1], [0, 1, 0]].map((up) => cross(up, unit(back))).find((each) => Math.hypot(...each) > 1e-9);
  const right = unit(across ?? [1, 0, 0]);
  return { back, right, up: unit(cross(back, right)) };
}

/**
 * Orbits the camera about its look-at point, stopping just short of the poles.
 * @param {Camera} camera
 * @param {number} x The distance dragged, in picture heights, as is `y`.
 * @param {number} y
 */
export function orbit(camera, x, y) {
  const [{ back, right }, pole] = [axes(camera), unit(camera.up)];
  const fromPole = Math.acos(Math.max(-1, Math.min(1, dot(unit(back), pole))));
  const tilt = Math.max(0.02, Math.min(Math.PI - 0.02, fromPole - Math.PI * y)) - fromPole;
  return { ...camera, position: plus(camera.look_at, turned(turned(back, right, tilt), pole, -Math.PI * x), 1) };
}

/**
 * Moves the camera in the picture's plane, so that what it was looking at follows the pointer.
 * @param {Camera} camera
 * @param {number} x The distance dragged, in picture heights, as is `y`.
 * @param {number} y
 */
export function pan(camera, x, y) {
  const { back, right, up } = axes(camera);
  // A fisheye or a panorama is moved like a wide lens, since the tangent has no value at 180°.
  const height = camera.height ?? 2 * Math.hypot(...back) * Math.tan((Math.min(camera.fov ?? 120, 120) * Math.PI) / 360);
  const moved = (/** @type {Vector} */ point) => plus(plus(point, right, -x * height), up, y * height);
  return { ...camera, position: moved(camera.position), look_at: moved(camera.look_at) };
}

/** @param {Camera} camera @param {number} factor A factor above 1 zooms out. */
export function zoom(camera, factor) {
  if (camera.height) return { ...camera, height: camera.height * factor };
  return { ...camera, position: plus(camera.look_at, axes(camera).back, factor) };
}
