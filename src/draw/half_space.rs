//! The borders that clipping cuts along. The same clippers serve a window in the plane, where a
//! point has two coordinates, and the view volume, where it has four homogeneous ones.

use super::Point2;

/// A point with N coordinates.
pub(crate) type Coordinates<const N: usize> = nalgebra::SVector<f64, N>;

/// The points P with `normal·P + offset ≥ 0`.
#[derive(Clone, Copy)]
pub(crate) struct HalfSpace<const N: usize> {
    pub normal: Coordinates<N>,
    pub offset: f64,
    /// Points this close to the border count as lying on it.
    pub thickness: f64,
}

impl<const N: usize> HalfSpace<N> {
    /// How far inside a point is, in units of the normal's length. It is negative outside.
    pub fn distance(&self, point: Coordinates<N>) -> f64 {
        beyond(self.thickness, self.normal.dot(&point) + self.offset)
    }
}

impl HalfSpace<2> {
    /// The left, right, bottom and top borders of a rectangle.
    pub fn window(min: Point2, max: Point2) -> [Self; 4] {
        let thickness = 1e-10 * (max - min).min();
        [(Point2::x(), -min.x), (-Point2::x(), max.x), (Point2::y(), -min.y), (-Point2::y(), max.y)]
            .map(|(normal, offset)| Self { normal, offset, thickness })
    }
}

/// The signed distance from a border that has some thickness. A point that is meant to lie on a
/// border is rounded to one side or the other, and this puts it back.
pub(crate) fn beyond(thickness: f64, distance: f64) -> f64 {
    if distance.abs() <= thickness { 0.0 } else { distance }
}

/// The point at which the line through `a` and `b` meets a border, from their distances to it:
/// `a + t·(b − a)` with `t = da/(da − db)`.
///
/// In the form below, swapping the two ends gives the same bits. Two polygons that share a side are
/// then cut at exactly the same point.
pub(super) fn crossing<const N: usize>(
    [a, b]: [Coordinates<N>; 2],
    [da, db]: [f64; 2],
) -> Coordinates<N> {
    (b * da - a * db) / (da - db)
}
