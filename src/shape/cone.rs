//! The cone, cut off anywhere, and the cylinder, which is the cone with equal radii:
//! `{"type": "cone", "base": [0, 0, 0], "top": [0, 2, 0], "radius": 1, "top_radius": 0.2}`.
//!
//! Face 0 is the side; faces 1 and 2 are the caps at the base and at the top.

use super::disc::{Disc, DiscMapping, disc_bounds};
use super::facets::{Detail, Facets, revolve};
use super::primitive::{Surface, needs_f64};
use super::solid::{Operand, Solid, Span, Spans};
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, longitude, tessellation};
use crate::math::{
    Bounds, Direction, Frame, Line, Point, Point64, Ray, Transform, Vector64, direction_of,
    direction_of_64, floor, narrow, widen,
};
use nalgebra::{Point3, Scalar, Vector3};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Cone {
    pub base: Point64,
    /// The cone's frame, whose y is the cone's axis.
    pub frame: Frame,
    pub height: f64,
    /// The radii at the base and at the top.
    pub radii: [f64; 2],
    pub capped: bool,
    pub label: Option<LabelRegion>,
}

/// A label: a rectangle of the side that has its own material and its own (u, v). Its corner and
/// size are given in the side's (u, v).
#[derive(Clone, Copy, Debug)]
pub(crate) struct LabelRegion {
    pub corner: [f64; 2],
    pub size: [f64; 2],
}

impl LabelRegion {
    /// Turns the side's (u, v) and derivatives into the label's own, if they are on the label.
    #[inline(always)]
    pub fn within(
        self,
        UvDerivatives { uv, tangents, .. }: UvDerivatives,
    ) -> Option<UvDerivatives> {
        let Self { corner, size } = self;
        // The label may reach across the seam, so the angle is wrapped.
        let turn = uv.x - corner[0];
        let (u, v) = ((turn - floor(turn)) / size[0], (uv.y - corner[1]) / size[1]);
        let own = UvDerivatives::new(u, v, [tangents[0] * size[0], tangents[1] * size[1]]);
        (u <= 1.0 && (0.0..=1.0).contains(&v)).then_some(own)
    }
}

/// The cone's side without its caps, as a primitive. At height `h` along the axis its radius is
/// `radius + slope·h`. It is stored in `f32`, unless it is [too large](needs_f64) for that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedCone<T: Scalar = f32> {
    pub base: Point3<T>,
    pub axis: Vector3<T>,
    pub height: T,
    pub radius: T,
    pub slope: T,
}

/// A line as a cone sees it, split into its parts along and across the axis. At `t` it has the
/// height `height + t·climb` and the offset `o + t·d` from the axis, and the cone's radius there is
/// `r + t·s`.
struct SplitLine {
    height: f64,
    climb: f64,
    o: Vector64,
    d: Vector64,
    r: f64,
    s: f64,
}

impl SplitLine {
    #[inline]
    fn new(cone: &PlacedCone<f64>, line: &Line) -> Self {
        let (height, o) = cone.off_axis(line.origin);
        let climb = line.direction.dot(&cone.axis);
        let d = line.direction - cone.axis * climb;
        Self { height, climb, o, d, r: cone.radius + cone.slope * height, s: cone.slope * climb }
    }

    /// The line is on the endless cone where `|o + t·d| = r + t·s`. Squared, that is
    /// `a·t² + 2b·t + c = 0`.
    #[inline]
    fn coefficients(&self) -> [f64; 3] {
        let Self { o, d, r, s, .. } = *self;
        [d.dot(&d) - s * s, o.dot(&d) - r * s, o.dot(&o) - r * r]
    }

    /// The two solutions, in either order, if there are any.
    #[inline]
    fn roots(&self) -> Option<[f64; 2]> {
        let (Self { o, d, r, s, .. }, [a, b, c]) = (self, self.coefficients());
        // This equals b² − ac, but avoids the cancellation that form suffers on a thin, distant
        // cone.
        let discriminant = (d * *r - o * *s).norm_squared() - o.cross(d).norm_squared();
        let q = (discriminant >= 0.0).then(|| -(b + discriminant.sqrt().copysign(b)))?;
        Some([q / a, c / q])
    }

    /// The span within the endless cone. Squaring has added that cone's mirror image beyond its
    /// tip, and a line that is steeper than the side (a < 0) passes through both. It is then in the
    /// true one from a root on, towards where the radius grows.
    #[inline]
    fn inside(&self) -> Option<Span> {
        let ([a, b, c], endless) = (self.coefficients(), f64::INFINITY);
        if a == 0.0 && b == 0.0 {
            return (c < 0.0).then(|| Span::between(-endless, endless));
        }
        // Through the very tip, rounding may lose the double root that a steep line has there.
        let [p, q] = self.roots().or((a < 0.0).then(|| [-b / a; 2]))?;
        let [first, last] = [p.min(q), p.max(q)];
        Some(match a < 0.0 {
            true if self.s > 0.0 => Span::between(last, endless),
            true => Span::between(-endless, first),
            false => Span::between(first, last),
        })
    }
}

impl Surface for PlacedCone<f64> {
    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32)) {
        let line = SplitLine::new(self, &Line::of(ray));
        for t in line.roots().into_iter().flatten() {
            if (0.0..=self.height).contains(&(line.height + t * line.climb)) {
                found(t as f32);
            }
        }
    }

    fn normal(&self, point: Point) -> Direction {
        let outward =
            direction_of_64(self.off_axis(widen(point.coords).into()).1).unwrap_or_default();
        narrow(direction_of_64(outward - self.axis * self.slope).unwrap_or(self.axis))
    }

    fn bounds(&self) -> Bounds {
        let [base, top] = [0.0, self.height].map(|height| {
            let radius = (self.radius + self.slope * height).max(0.0) as f32;
            disc_bounds(
                narrow(self.base.coords + self.axis * height).into(),
                narrow(self.axis),
                radius,
            )
        });
        base.union(top)
    }
}

impl PlacedCone<f64> {
    /// A point's height along the axis, and the vector from the axis to the point.
    fn off_axis(&self, point: Point64) -> (f64, Vector64) {
        let height = (point - self.base).dot(&self.axis);
        (height, point - self.base - self.axis * height)
    }

    fn into_primitive(self) -> Primitive {
        let (height, to_origin) = self.off_axis(Point64::origin());
        let gap = to_origin.norm() - (self.radius + self.slope * height);
        let distance = gap.abs().max(-height).max(height - self.height);
        if needs_f64(self.base.coords.norm() + self.radius, distance) {
            return Primitive::Other(Arc::new(self));
        }
        let [height, radius, slope] = [self.height, self.radius, self.slope].map(|x| x as f32);
        let (base, axis) = (narrow(self.base.coords).into(), narrow(self.axis));
        Primitive::Cone(PlacedCone { base, axis, height, radius, slope })
    }
}

impl PlacedCone {
    pub fn widened(&self) -> PlacedCone<f64> {
        let [height, radius, slope] = [self.height, self.radius, self.slope].map(f64::from);
        PlacedCone {
            base: widen(self.base.coords).into(),
            axis: widen(self.axis),
            height,
            radius,
            slope,
        }
    }

    #[inline]
    pub fn normal(&self, point: Point) -> Direction {
        let from_base = point - self.base;
        let outward =
            direction_of(from_base - self.axis * from_base.dot(&self.axis)).unwrap_or_default();
        direction_of(outward - self.axis * self.slope).unwrap_or(self.axis)
    }
}

impl Cone {
    #[inline(always)]
    fn slope(&self) -> f64 {
        (self.radii[1] - self.radii[0]) / self.height
    }

    fn slant(&self) -> f64 {
        self.height.hypot(self.radii[1] - self.radii[0])
    }

    /// The cap at the base (0) or at the top (1).
    fn cap(&self, end: usize) -> Disc {
        let (center, normal) = if end == 0 {
            (self.base, -self.frame.y)
        } else {
            (self.point([0.0; 2], 1.0), self.frame.y)
        };
        let frame = Frame { x: self.frame.x, y: normal.cross(&self.frame.x), z: normal };
        Disc { center, frame, radius: self.radii[end], mapping: DiscMapping::Planar }
    }

    /// The point at the fraction `rise` of the height, offset from the axis by (x, z) times the
    /// radius there.
    fn point(&self, [x, z]: [f64; 2], rise: f64) -> Point64 {
        let radius = self.radii[0] * (1.0 - rise) + self.radii[1] * rise;
        self.base + self.frame.vector(x * radius, self.height * rise, z * radius)
    }

    /// `u = ½ + atan2(x, z)/2π`, and v is the height over the full height.
    #[inline(always)]
    pub fn side_uv(&self, point: Point64) -> UvDerivatives {
        let [x, y, z] = self.frame.coordinates(point - self.base).into();
        let outward = direction_of_64(self.frame.vector(x, 0.0, z)).unwrap_or_default();
        let up = (self.frame.y + outward * self.slope()) * self.height;
        let tangents = [self.frame.vector(z, 0.0, -x) * TAU, up];
        UvDerivatives {
            has_pole: self.radii[0] * self.radii[1] == 0.0,
            ..UvDerivatives::new(longitude(x, z), y / self.height, tangents)
        }
    }

    /// The label's own (u, v) and derivatives, if the hit is on the label.
    fn label_uv(&self, local_hit: &LocalHit) -> Option<UvDerivatives> {
        self.label.filter(|_| local_hit.face == 0)?.within(self.side_uv(local_hit.point))
    }

    /// The ends that have a cap: a tip needs none.
    fn capped_ends(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&end| self.capped && self.radii[end] > 0.0)
    }

    /// The cap with this face index, or `None` if the face is the side.
    fn cap_of(&self, face: usize) -> Option<Disc> {
        self.capped_ends().nth(face.checked_sub(1)?).map(|end| self.cap(end))
    }
}

impl Solid for Cone {
    /// The line is inside where it is between the planes of the two caps, and within the endless
    /// cone too.
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        let Self { base, height, radii: [radius, top_radius], .. } = *self;
        let side = PlacedCone { base, axis: self.frame.y, height, radius, slope: self.slope() };
        let line = SplitLine::new(&side, line);
        // A tip has no cap, and belongs to the side.
        let base_face = usize::from(radius > 0.0);
        let caps = [base_face, if top_radius > 0.0 { base_face + 1 } else { 0 }];
        let within_caps = |inside: Span| {
            Span::of_slab(line.height, line.climb, [0.0, height], caps)?.within(inside)
        };
        if let Some(span) = line.inside().and_then(within_caps) {
            spans.push(span);
        }
    }
}

impl Shape for Cone {
    fn bounds(&self) -> Bounds<f64> {
        self.cap(0).bounds().union(self.cap(1).bounds())
    }

    fn face_count(&self) -> usize {
        1 + self.capped_ends().count()
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        if let Some(cap) = self.cap_of(face) {
            return cap.primitive(0, transform);
        }
        let side = PlacedCone {
            base: transform.point(self.base),
            axis: (transform.linear * self.frame.y).normalize(),
            height: self.height * transform.scale(),
            radius: self.radii[0] * transform.scale(),
            slope: self.slope(),
        };
        Some(side.into_primitive())
    }

    fn is_round(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        Vec::from_iter(self.capped.then(|| Operand::new(Arc::new(*self), self.bounds())))
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        if let Some(cap) = self.cap_of(local_hit.face) {
            return cap.frame.z;
        }
        let [x, _, z] = self.frame.coordinates(local_hit.point - self.base).into();
        let is_tip = x.hypot(z) < 1e-9 * self.height && self.slope() != 0.0;
        let outward =
            direction_of_64(self.frame.vector(x, 0.0, z)).filter(|_| !is_tip).unwrap_or_default();
        (outward - self.frame.y * self.slope()).normalize()
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        match self.cap_of(local_hit.face) {
            Some(cap) => cap.uv_derivatives(local_hit, 0),
            None => self.label_uv(local_hit).unwrap_or_else(|| self.side_uv(local_hit.point)),
        }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        let columns = tessellation::segments_around(self.radii[0].max(self.radii[1]), edge);
        let rows = tessellation::segments(self.slant(), edge);
        let side = Tessellation::default().with_grid(0, [columns, rows], move |column, row| {
            self.point(tessellation::around(column, columns), row as f64 / rows as f64)
        });
        // The caps continue the side's order of rows: from the centre of the base out to its rim,
        // and from the top's rim in to its centre.
        Some(self.capped_ends().zip(1..).fold(side, |all, (end, face)| {
            let rings = tessellation::segments(self.radii[end], edge);
            all.with_grid(face, [columns, rings], move |column, ring| {
                let out = if end == 0 { ring } else { rings - ring } as f64 / rings as f64;
                self.point(tessellation::around(column, columns).map(|x| x * out), end as f64)
            })
        }))
    }

    fn facets(&self, face: usize, detail: &Detail, facets: Facets) {
        let rims = [[self.radii[0], 0.0], [self.radii[1], self.height]];
        let profile = match face.checked_sub(1).and_then(|cap| self.capped_ends().nth(cap)) {
            None => rims,
            Some(0) => [[0.0, 0.0], rims[0]],
            Some(_) => [rims[1], [0.0, self.height]],
        };
        let axis = [self.base, self.point([0.0; 2], 1.0)];
        let segments = detail.segments(axis, self.radii[0].max(self.radii[1]));
        revolve(self.base, self.frame, profile, segments, facets);
    }

    fn area(&self) -> f64 {
        let caps: f64 = self.capped_ends().map(|end| self.cap(end).area()).sum();
        PI * (self.radii[0] + self.radii[1]) * self.slant() + caps
    }

    fn material_slot(&self, local_hit: &LocalHit) -> usize {
        usize::from(self.label_uv(local_hit).is_some())
    }

    fn face_slot(&self, face: usize) -> Option<usize> {
        (face > 0 || self.label.is_none()).then_some(0)
    }
}
