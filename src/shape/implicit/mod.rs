//! The implicit solid, which is the part of a box where a formula f(x, y, z) is below 0:
//! `{"type": "implicit", "formula": "x^2 + y^2 + z^2 - 1", "min": [-1, -1, -1], "max": [1, 1, 1]}`.
//!
//! Face 0 is the surface f = 0, whose normal is the gradient of f. Faces 1 to 6 are the sides of
//! the box, as far as they cut through the solid.

mod cells;
mod search;

use super::curved::{Curved, Found};
use super::facets::{Detail, Facets};
use super::mesh::Projection;
use super::solid::{End, Operand, Solid, Span, Spans};
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, net::Face};
use crate::formula::{Dual, Formula};
use crate::math::{Bounds, Frame, Line, Point64, Transform, Vector64, direction_of_64};
use cells::Cell;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Implicit(Arc<Field>);

/// A formula over a box.
struct Field {
    formula: Formula,
    /// The given box, shrunk to where the formula may be negative.
    bounds: Bounds<f64>,
    cells: Cell,
    /// A formula has no (u, v) of its own, so a sphere's is projected from the middle of the given
    /// box.
    projection: Projection,
}

impl Implicit {
    /// Makes the solid within a box, or `None` if the formula is nowhere negative there.
    pub fn new(formula: Formula, given: Bounds<f64>) -> Option<Self> {
        let (bounds, cells) = Cell::fitted(&formula, given)?;
        Some(Self(Arc::new(Field {
            formula,
            bounds,
            cells,
            projection: Projection::spherical(given),
        })))
    }
}

impl Field {
    #[inline]
    fn value(&self, point: Point64) -> f64 {
        self.formula.evaluate(point.into())
    }

    /// The formula's value at a point, and its slope along a direction.
    #[inline]
    fn value_and_slope(&self, point: Point64, direction: Vector64) -> Dual<f64> {
        self.formula.evaluate([0, 1, 2].map(|k| Dual { value: point[k], slope: direction[k] }))
    }

    /// The outward normal at a point of the surface. That is the gradient of the formula, unless
    /// the solid ends here because the formula jumps or stops being defined. Then one of its edges
    /// lies nearer than its 0 does, and the points on the two sides of that edge tell which of them
    /// is inside.
    fn normal(&self, point: Point64) -> Option<Vector64> {
        let levels = self.formula.levels(point);
        let (own, size) = (levels[0], self.bounds.size().amax());
        let nearer = levels[1..]
            .iter()
            .filter(|edge| own.distance().is_nan() || edge.distance() < own.distance());
        let across_edges = nearer.filter_map(|edge| {
            let across = direction_of_64(edge.gradient)?;
            let step = across * (2.0 * edge.distance() + 1e-9 * size);
            let [behind, ahead] = [point - step, point + step].map(|side| self.value(side) < 0.0);
            (behind != ahead).then(|| (edge.distance(), if behind { across } else { -across }))
        });
        let nearest = across_edges.min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map(|(_, normal)| normal).or_else(|| direction_of_64(own.gradient))
    }

    /// The span of a line within the box, with the faces of the box's sides.
    #[inline]
    fn span_in_box(&self, line: &Line) -> Option<Span> {
        let Span { enter, leave } = Span::of_box(line, &self.bounds)?;
        Some(Span {
            enter: End { face: enter.face + 1, ..enter },
            leave: End { face: leave.face + 1, ..leave },
        })
    }
}

impl Curved for Implicit {
    fn bounds_after(&self, face: usize, transform: &Transform) -> Bounds<f64> {
        let mut bounds @ Bounds { min, max } = self.0.bounds;
        if let Some(side) = face.checked_sub(1) {
            let (axis, corner) = (side / 2, [max, min][side % 2]);
            (bounds.min[axis], bounds.max[axis]) = (corner[axis], corner[axis]);
        }
        transform.bounds(&bounds)
    }

    fn intersect(&self, face: usize, line: &Line, limit: f64, found: Found) {
        let Some(Span { enter, leave }) = self.0.span_in_box(line) else { return };
        if face == 0 {
            search::crossings(&self.0, line, [enter.t.max(0.0), leave.t.min(limit)], found);
        }
        for End { t, .. } in [enter, leave].into_iter().filter(|end| end.face as usize == face) {
            if t > 0.0 && t < limit && self.0.value(line.at(t)) < 0.0 {
                found(t);
            }
        }
    }
}

impl Solid for Implicit {
    fn spans(&self, line: &Line, [from, to]: [f64; 2], spans: &mut Spans) {
        let Some(in_box) = self.0.span_in_box(line) else { return };
        let range @ [from, _] = [in_box.enter.t.max(from), in_box.leave.t.min(to)];
        if range[0] > range[1] {
            return;
        }
        let mut entered = (self.0.value(line.at(from)) < 0.0).then_some(in_box.enter);
        search::crossings(&self.0, line, range, &mut |t| {
            match entered.take() {
                Some(enter) => spans.push(Span { enter, leave: End::new(t, 0) }),
                None => entered = Some(End::new(t, 0)),
            }
            f64::INFINITY
        });
        spans.extend(entered.map(|enter| Span { enter, leave: in_box.leave }));
    }

    fn cost_grows_with_range(&self) -> bool {
        true
    }
}

impl Shape for Implicit {
    fn bounds(&self) -> Bounds<f64> {
        self.0.bounds
    }

    fn face_count(&self) -> usize {
        7
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        self.placed(face, transform)
    }

    fn is_costly(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        vec![Operand::new(Arc::new(self.clone()), self.bounds())]
    }

    /// Where the formula is flat, as `min(f, 0)` is just outside, the normal is taken from close by.
    fn normal(&self, &LocalHit { face, point, .. }: &LocalHit) -> Vector64 {
        let side = |index: usize| Face(index).frame().z;
        if face > 0 {
            return side(face - 1);
        }
        let step = 1e-5 * self.0.bounds.size().amax();
        let mut nearby = [point].into_iter().chain((0..6).map(|index| point + side(index) * step));
        nearby.find_map(|point| self.0.normal(point)).unwrap_or(Vector64::y())
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let Frame { x, y, .. } = Frame::facing(self.normal(local_hit));
        self.0.projection.uv_derivatives(local_hit.point, [x, y])
    }

    /// Triangles on a grid would miss the parts that are thinner than the grid.
    fn tessellation(&self, _: f64) -> Option<Tessellation<'_>> {
        None
    }

    fn has_facets(&self) -> bool {
        false
    }

    fn facets(&self, _: usize, _: &Detail, _: Facets) {}

    /// The true area is not known, so that of the box stands in for it.
    fn area(&self) -> f64 {
        2.0 * self.0.bounds.half_area()
    }
}
