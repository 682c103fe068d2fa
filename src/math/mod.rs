//! Rays, colours, boxes, frames and transforms, on `nalgebra`.
//!
//! Objects are described in `f64`, as their files give them. Rays and everything they are tested
//! against are `f32`, in a world that has been moved so that its middle is near the origin.

mod bounds;
mod color;
mod frame;
mod hash;
pub(crate) mod optics;
mod ray;
pub(crate) mod roots;
mod series;
pub(crate) mod spline;
mod transform;

pub(crate) use bounds::Bounds;
pub(crate) use color::{Color, linear_to_srgb, srgb_to_linear};
pub(crate) use frame::Frame;
pub(crate) use hash::{hash, unit_square};
pub(crate) use ray::{Line, Ray, RayDifferentials};
pub(crate) use series::{abs_sin_pi, arccot, atan2, exp, floor, log2, nearest_whole, power, split};
pub(crate) use transform::Transform;

pub(crate) type Point = nalgebra::Point3<f32>;
pub(crate) type Vector = nalgebra::Vector3<f32>;
/// A vector of unit length.
pub(crate) type Direction = Vector;
pub(crate) type Point64 = nalgebra::Point3<f64>;
pub(crate) type Vector64 = nalgebra::Vector3<f64>;
/// Texture coordinates as a mesh stores them, or a small step in them.
pub(crate) type Uv = nalgebra::Vector2<f32>;
/// The texture coordinates of a hit. They can be large, as on a plane, and yet a bump map needs
/// them to within a texel.
pub(crate) type Uv64 = nalgebra::Vector2<f64>;

/// A bound on the relative error of a short chain of `f32` operations: sixteen roundings.
///
/// Every tolerance is this times the size of the numbers involved, so none depends on the scale
/// of the scene.
pub(crate) const ROUNDING: f32 = 8.0 * f32::EPSILON;

/// Rounds a vector from `f64` to `f32`.
#[inline]
pub(crate) fn narrow(vector: Vector64) -> Vector {
    Vector::new(vector.x as f32, vector.y as f32, vector.z as f32)
}

/// Converts a vector from `f32` to `f64`.
#[inline]
pub(crate) fn widen(vector: Vector) -> Vector64 {
    Vector64::new(vector.x.into(), vector.y.into(), vector.z.into())
}

/// The direction of a vector, unless it is zero or not finite.
#[inline]
pub(crate) fn direction_of(vector: Vector) -> Option<Direction> {
    let length = vector.norm();
    (length > 0.0 && length.is_finite()).then(|| vector * (1.0 / length))
}

/// The direction of a vector in `f64`, unless it is zero or not finite.
#[inline(always)]
pub(crate) fn direction_of_64(vector: Vector64) -> Option<Vector64> {
    let squared = vector.norm_squared();
    (squared > 0.0 && squared.is_finite()).then(|| vector * (1.0 / squared.sqrt()))
}

/// The direction of a vector in `f64`, narrowed to `f32`. It is zero if the vector has none, as a
/// normal in a model file may.
#[inline(always)]
pub(crate) fn direction_or_zero(vector: Vector64) -> Direction {
    narrow(direction_of_64(vector).unwrap_or_default())
}

/// The vector at unit length. One division is quicker than the three of nalgebra's `normalize`.
#[inline(always)]
pub(crate) fn unit(vector: Vector64) -> Vector64 {
    vector * (1.0 / vector.norm())
}

/// `matrix · vector`, as the sum of the matrix's columns weighted by the vector's components.
#[inline(always)]
pub(crate) fn product(matrix: &nalgebra::Matrix3<f64>, vector: Vector64) -> Vector64 {
    let [first, second, third] = matrix.data.0;
    Vector64::from(first) * vector.x
        + Vector64::from(second) * vector.y
        + Vector64::from(third) * vector.z
}

/// `|x| + |y| + |z|`: a quick bound on the length, for scaling rounding errors.
#[inline]
pub(crate) fn magnitude(vector: Vector) -> f32 {
    vector.x.abs() + vector.y.abs() + vector.z.abs()
}

/// Barycentric interpolation of the values at a triangle's corners:
/// `(1 − b1 − b2)·a + b1·b + b2·c`.
#[inline(always)]
pub(crate) fn interpolate<T>([a, b, c]: [T; 3], [b1, b2]: [f32; 2]) -> T
where
    T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    a * (1.0 - b1 - b2) + b * b1 + c * b2
}

/// The point of a segment that is nearest to `point`, as the fraction of the way along it. It is 0
/// if the segment has no length.
#[inline]
pub(crate) fn nearest_share<const N: usize>(
    [a, b]: [nalgebra::SVector<f64, N>; 2],
    point: nalgebra::SVector<f64, N>,
) -> f64 {
    let share = (point - a).dot(&(b - a)) / (b - a).norm_squared();
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}

/// Rises smoothly from 0 at `from` to 1 at `to`: `3t² − 2t³`.
#[inline]
pub(crate) fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The radial map from the square [−1, 1]² to the unit disc: each concentric square shrinks to
/// the circle inside it.
pub(crate) fn square_to_disc_radial([x, y]: [f64; 2]) -> [f64; 2] {
    let length = x.hypot(y);
    let scale = if length > 0.0 { x.abs().max(y.abs()) / length } else { 0.0 };
    [x * scale, y * scale]
}

/// Shirley and Chiu's concentric map from the unit square to the unit disc. It keeps areas in
/// proportion and neighbours together, so well stratified samples stay well stratified.
#[inline(always)]
pub(crate) fn sample_disc([u, v]: [f32; 2]) -> [f32; 2] {
    let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
    let is_sideways = x.abs() > y.abs();
    let (radius, along) = if is_sideways { (x, y) } else { (y, x) };
    let slope = if radius == 0.0 { 0.0 } else { along / radius };
    let (sin, cos) = series::sin_cos(std::f32::consts::FRAC_PI_4 * slope);
    if is_sideways { [radius * cos, radius * sin] } else { [radius * sin, radius * cos] }
}

/// A direction on the side of `normal`, with a density of `cos θ/π`. By Malley's method, it is a
/// uniform point of the unit disc, raised onto the hemisphere.
#[inline(always)]
pub(crate) fn sample_hemisphere(normal: Direction, sample: [f32; 2]) -> Direction {
    let ([x, y], [across, along]) = (sample_disc(sample), tangents(normal));
    across * x + along * y + normal * (1.0 - x * x - y * y).max(0.0).sqrt()
}

/// Two [perpendiculars] that turn smoothly with the normal, except near one oblique axis. Those of
/// Duff jump at z = 0, where every floor's normal lies, and rounding would choose between them.
#[inline(always)]
pub(crate) fn tangents(normal: Direction) -> [Direction; 2] {
    let across = normal.cross(&Vector::new(0.291_7, 0.430_9, -0.854));
    let across = across * (1.0 / across.norm().max(1e-12));
    [across, normal.cross(&across)]
}

/// Two unit vectors perpendicular to a third and to each other (Duff and others, 2017).
#[inline(always)]
pub(crate) fn perpendiculars(n: Direction) -> [Direction; 2] {
    let sign = 1f32.copysign(n.z);
    let a = -1.0 / (sign + n.z);
    let b = n.x * n.y * a;
    [
        Vector::new(1.0 + sign * n.x * n.x * a, sign * b, -sign * n.x),
        Vector::new(b, sign + n.y * n.y * a, -n.y),
    ]
}
