//! Convex polygons on the screen, which are what the visibility algorithms work on.

use super::depth::{DepthPlane, Fragment};
use crate::draw::scan_fill::{self, Edge, first_pixel};
use crate::draw::sutherland_hodgman::Corners;
use crate::draw::{Point2, edge_function, sides};
use crate::math::{Bounds, Point64, Vector64};
use std::ops::Range;

/// A side that is shorter than this, in samples, has no direction that could be relied on.
const SHORTEST_SIDE: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Polygon {
    /// The corners as (x, y, depth), in the order that makes the edge functions positive inside.
    pub corners: Corners<3>,
    pub plane: DepthPlane,
    /// The index of the facet that it shows.
    pub facet: u32,
}

impl Polygon {
    /// Makes a polygon from corners that run either way round, or `None` if they enclose no area.
    pub fn new(mut corners: Corners<3>, plane: DepthPlane, facet: u32) -> Option<Self> {
        let is_same = |a: &Vector64, b: &Vector64| (a - b).xy().amax() < SHORTEST_SIDE;
        corners.dedup_by(|a, b| is_same(a, b));
        if is_same(corners.first()?, corners.last()?) {
            corners.pop();
        }
        let first = corners.first()?.xy();
        let area: f64 = sides(&corners).map(|[a, b]| edge_function([a.xy(), b.xy()], first)).sum();
        if area < 0.0 {
            corners.reverse();
        }
        let is_finite = corners.iter().all(|corner| corner.sum().is_finite());
        (area != 0.0 && is_finite).then_some(Self { corners, plane, facet })
    }

    /// Its sides on the screen, without their depths.
    pub fn sides(&self) -> impl Iterator<Item = [Point2; 2]> {
        sides(&self.corners).map(|side| side.map(|corner| corner.xy()))
    }

    /// The least and the greatest x, y and depth.
    pub fn extent(&self) -> Bounds<f64> {
        Bounds::of(self.corners.iter().map(|&corner| Point64::from(corner)))
    }

    /// The rows of samples that it crosses.
    pub fn rows(&self) -> Range<i32> {
        let Bounds { min, max } = self.extent();
        first_pixel(min.y)..first_pixel(max.y)
    }

    /// Scan-converts it: calls `found` with each row that it crosses, and the columns that it
    /// covers there.
    pub fn for_each_span(&self, mut found: impl FnMut(i32, Range<i32>)) {
        scan_fill::fill(self.sides(), |y, columns, _| found(y, columns));
    }

    /// The columns that it covers in a single row. Since it is convex, they are one span.
    pub fn span(&self, y: i32) -> Range<i32> {
        // The span runs from the leftmost crossing to the rightmost.
        let (mut left, mut right) = (i32::MAX, i32::MIN);
        for edge in self.sides().map(|side| Edge::new(side, 0)) {
            if edge.rows.contains(&y) {
                let x = first_pixel(edge.x_at(y.into()));
                (left, right) = (left.min(x), right.max(x));
            }
        }
        if left < right { left..right } else { 0..0 }
    }

    /// The fragment that its plane has at a sample.
    pub fn fragment(&self, x: i32, y: i32) -> Fragment {
        Fragment { depth: self.plane.at(Point2::new(x.into(), y.into())), facet: self.facet }
    }

    /// Whether one of its sides has all of these points outside it, or less than `margin` inside.
    /// That side is then a separating line between this polygon and the points' convex hull.
    pub fn is_apart_from(&self, points: impl Iterator<Item = Point2> + Clone, margin: f64) -> bool {
        self.sides().any(|side| {
            let least = margin * (side[1] - side[0]).amax();
            points.clone().all(|point| edge_function(side, point) < least)
        })
    }
}
