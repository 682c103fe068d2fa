//! The box: `{"type": "box", "min": [0, 0, 0], "max": [1, 2, 1], "mapping": "faces"}`.
//! It is made of twelve triangles, so its edges are watertight and any transform applies.

use super::facets::{Detail, Facets};
use super::solid::{Operand, Solid, Span, Spans};
use super::triangle::PlacedTriangle;
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, net::Face, tessellation};
use crate::math::{Bounds, Line, Point64, Transform, Vector64};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Cuboid {
    pub bounds: Bounds<f64>,
    /// Whether a texture is laid out as the unfolded box (its net). Otherwise each side shows the
    /// whole texture.
    pub net: bool,
}

impl Cuboid {
    /// The point at (column, row) of a grid over a side. Each coordinate is interpolated from the
    /// box's minimum to its maximum, so that two sides agree exactly on the edge that they share.
    fn grid_point(
        &self,
        side: Face,
        [column, row]: [usize; 2],
        [columns, rows]: [usize; 2],
    ) -> Point64 {
        let frame = side.frame();
        let mut point = self.bounds.min;
        for (direction, step, steps) in
            [(frame.x, column, columns), (frame.y, row, rows), (frame.z, 1, 1)]
        {
            let axis = direction.iamax();
            let share =
                if direction[axis] > 0.0 { step } else { steps - step } as f64 / steps as f64;
            point[axis] = self.bounds.min[axis] * (1.0 - share) + self.bounds.max[axis] * share;
        }
        point
    }

    /// One of the twelve triangles. Each side has two in a row.
    fn triangle(&self, face: usize) -> [Point64; 3] {
        let corners = [[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]][face % 2];
        corners.map(|corner| self.grid_point(Face(face / 2), corner, [1, 1]))
    }

    /// The vectors along a side's bottom edge and up its left edge.
    fn edges(&self, side: Face) -> [Vector64; 2] {
        [side.frame().x, side.frame().y]
            .map(|direction| direction.component_mul(&self.bounds.size()))
    }
}

/// Each side is reported as the first of its two triangles, which stands for all of its plane: a box's
/// normal and (u, v) do not depend on which of the two was hit.
impl Solid for Cuboid {
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        if let Some(mut span) = Span::of_box(line, &self.bounds) {
            (span.enter.face, span.leave.face) = (2 * span.enter.face, 2 * span.leave.face);
            spans.push(span);
        }
    }
}

impl Shape for Cuboid {
    fn bounds(&self) -> Bounds<f64> {
        self.bounds
    }

    fn face_count(&self) -> usize {
        12
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        PlacedTriangle::primitive(self.triangle(face), transform)
    }

    fn solids(&self) -> Vec<Operand> {
        vec![Operand::new(Arc::new(*self), self.bounds())]
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        Face(local_hit.face / 2).frame().z
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let side = Face(local_hit.face / 2);
        let edges = self.edges(side);
        let [u, v] = edges.map(|edge| {
            0.5 + (local_hit.point - self.bounds.center()).dot(&edge) / edge.norm_squared()
        });
        let uv_derivatives = UvDerivatives::new(u, v, edges);
        if self.net { side.in_net(uv_derivatives) } else { uv_derivatives }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        Some((0..6).map(Face).fold(Tessellation::default(), |all, side| {
            let size = self.edges(side).map(|along| tessellation::segments(along.norm(), edge));
            all.with_grid(2 * side.0, size, move |column, row| {
                self.grid_point(side, [column, row], size)
            })
        }))
    }

    fn facets(&self, face: usize, _: &Detail, facets: Facets) {
        facets(self.triangle(face));
    }

    fn area(&self) -> f64 {
        2.0 * self.bounds.half_area()
    }
}
