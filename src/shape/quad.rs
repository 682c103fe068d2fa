//! The quad: `{"type": "quad", "vertices": [A, B, C, D], "mapping": "bilinear"}`. Its corners have
//! the texture coordinates (0, 0), (1, 0), (1, 1) and (0, 1).

use super::facets::{Detail, Facets};
use super::triangle::{PlacedTriangle, area_vector};
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, tessellation};
use crate::math::{Bounds, Point64, Transform, Vector64};

#[derive(Clone, Copy)]
pub(crate) struct Quad {
    pub corners: [Point64; 4],
    /// Whether the mapping is projective, like a slide projector's, which keeps the image's
    /// straight lines straight. Otherwise it is bilinear, which keeps the spacing along the edges
    /// even.
    pub projective: bool,
}

impl Quad {
    /// The normal, with twice the area as its length.
    #[inline(always)]
    fn area_vector(&self) -> Vector64 {
        let [a, b, c, d] = self.corners;
        (c - a).cross(&(d - b))
    }

    /// The signed area of the parallelogram between two vectors, as seen along the normal, up to
    /// a constant factor.
    #[inline(always)]
    fn cross(&self, p: Vector64, q: Vector64) -> f64 {
        p.cross(&q).dot(&self.area_vector())
    }

    /// Whether the outline turns the same way at every corner.
    pub fn is_convex(&self) -> bool {
        (0..4).all(|first| self.turns_left([0, 1, 2].map(|step| (first + step) % 4)))
    }

    /// Whether it has an area, and its sides do not cross.
    pub fn is_simple(&self) -> bool {
        let is_folded = |face| area_vector(self.triangle(face)).dot(&self.area_vector()) < 0.0;
        self.area() > 0.0 && !is_folded(0) && !is_folded(1)
    }

    fn turns_left(&self, corners: [usize; 3]) -> bool {
        area_vector(corners.map(|corner| self.corners[corner])).dot(&self.area_vector()) > 0.0
    }

    /// One of the quad's two triangles. The quad is split along a diagonal that lies inside it.
    fn triangle(&self, face: usize) -> [Point64; 3] {
        let first = usize::from(!(self.turns_left([0, 1, 2]) && self.turns_left([0, 2, 3])));
        [0, 1 + face, 2 + face].map(|corner| self.corners[(first + corner) % 4])
    }

    /// The vectors e, f and g of the bilinear map `P − A = u·e + v·f + uv·g`. On a parallelogram, g
    /// is zero.
    #[inline(always)]
    fn terms(&self) -> [Vector64; 3] {
        let [a, b, c, d] = self.corners;
        [b - a, d - a, (a - b) + (c - d)]
    }

    /// Inverts the bilinear map. The cross product of `P − A − v·f = u·(e + v·g)` with `e + v·g`
    /// eliminates u and leaves a quadratic in v. On a parallelogram u and v are just ratios of
    /// areas.
    #[inline(always)]
    pub fn bilinear_uv(&self, point: Point64) -> UvDerivatives {
        let ([e, f, g], h) = (self.terms(), point - self.corners[0]);
        if g.norm_squared() == 0.0 {
            let whole = self.cross(e, f);
            return UvDerivatives::new(self.cross(h, f) / whole, self.cross(e, h) / whole, [e, f]);
        }
        let (a, b, c) = (self.cross(g, f), self.cross(e, f) + self.cross(h, g), self.cross(h, e));
        // Take the root at which the map keeps its orientation.
        let root = (b * b - 4.0 * a * c).max(0.0).sqrt();
        let v = if b > 0.0 { -2.0 * c / (b + root) } else { (root - b) / (2.0 * a) };
        let along = e + g * v;
        let u = (h - f * v).dot(&along) / along.norm_squared();
        UvDerivatives::new(u, v, [along, f + g * u])
    }

    /// Inverts the projective map `P − A = (u·p + v·q)/(1 + c1·u + c2·v)`. Corners B and D
    /// determine p and q, and corner C determines c1 and c2.
    fn projective_uv(&self, point: Point64) -> UvDerivatives {
        let ([e, f, g], h) = (self.terms(), point - self.corners[0]);
        let (to_b, to_d) = (-f - g, -e - g);
        let [c1, c2] =
            [self.cross(g, to_d), self.cross(to_b, g)].map(|area| area / self.cross(to_b, to_d));
        let (p, q) = (e * (1.0 + c1), f * (1.0 + c2));
        // For a given P, with h = P − A, the equation is linear in u and v:
        // `h = u·(p − c1·h) + v·(q − c2·h)`.
        let (along_u, along_v) = (p - h * c1, q - h * c2);
        let [u, v] = [self.cross(h, along_v), self.cross(along_u, h)]
            .map(|area| area / self.cross(along_u, along_v));
        UvDerivatives::new(u, v, [along_u, along_v].map(|along| along / (1.0 + c1 * u + c2 * v)))
    }
}

impl Shape for Quad {
    fn bounds(&self) -> Bounds<f64> {
        Bounds::of(self.corners)
    }

    fn face_count(&self) -> usize {
        2
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        PlacedTriangle::primitive(self.triangle(face), transform)
    }

    fn is_flat(&self) -> bool {
        true
    }

    fn normal(&self, _: &LocalHit) -> Vector64 {
        self.area_vector().normalize()
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        if self.projective {
            self.projective_uv(local_hit.point)
        } else {
            self.bilinear_uv(local_hit.point)
        }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        if !self.is_convex() {
            return Some(Tessellation::of_triangles(2, edge, |face| self.triangle(face)));
        }
        let [e, f, g] = self.terms();
        let [columns, rows] =
            [e, f].map(|side| tessellation::segments(side.norm().max((side + g).norm()), edge));
        Some(Tessellation::default().with_grid(0, [columns, rows], move |column, row| {
            let (u, v) = (column as f64 / columns as f64, row as f64 / rows as f64);
            self.corners[0] + e * u + f * v + g * (u * v)
        }))
    }

    fn facets(&self, face: usize, _: &Detail, facets: Facets) {
        facets(self.triangle(face));
    }

    fn area(&self) -> f64 {
        self.area_vector().norm() / 2.0
    }
}
