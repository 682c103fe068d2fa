//! The cone, cut off anywhere, and the cylinder, which is the cone with equal radii:
//! `{"type": "cone", "base": [0, 0, 0], "top": [0, 2, 0], "radius": 1, "top_radius": 0.2}`.
//!
//! Face 0 is the side; faces 1 and 2 are the caps at the base and at the top.

use super::disc::{Disc, DiscMapping, PlacedDisc};
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, longitude, tessellation};
use crate::math::{
    Bounds, Direction, Frame, Point, Point64, Ray, Transform, Vector64, direction_of,
    direction_of_64, narrow,
};
use std::f64::consts::{PI, TAU};

pub(crate) struct Cone {
    pub base: Point64,
    /// Its y is the axis.
    pub frame: Frame,
    pub height: f64,
    /// At the base and at the top.
    pub radii: [f64; 2],
    pub capped: bool,
    pub label: Option<LabelRegion>,
}

/// A part of the side that has its own material and its own (u, v), in the side's (u, v).
#[derive(Clone, Copy, Debug)]
pub(crate) struct LabelRegion {
    pub corner: [f64; 2],
    pub size: [f64; 2],
}

/// The side alone. At height `h` along the axis its radius is `radius + slope·h`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedCone {
    pub base: Point,
    pub axis: Direction,
    pub height: f32,
    pub radius: f32,
    pub slope: f32,
}

impl PlacedCone {
    /// The ray is split into its parts along and across the axis. It is on the side where its
    /// distance from the axis, |o + t·d|, equals the radius at its height, `r + t·s`. Squared,
    /// that is `a·t² + 2b·t + c = 0`.
    pub fn intersect(&self, ray: &Ray) -> [Option<f32>; 2] {
        let from_base = ray.origin - self.base;
        let (height, climb) = (from_base.dot(&self.axis), ray.direction.dot(&self.axis));
        let (o, d) = (from_base - self.axis * height, ray.direction - self.axis * climb);
        let (r, s) = (self.radius + self.slope * height, self.slope * climb);
        let (a, b, c) = (d.dot(&d) - s * s, o.dot(&d) - r * s, o.dot(&o) - r * r);
        // This equals b² − ac, without its cancellation on a thin wire far away.
        let discriminant = (d * r - o * s).norm_squared() - o.cross(&d).norm_squared();
        let q = -(b + discriminant.sqrt().copysign(b));
        let (one, other) = (q / a, c / q);
        let in_order = if other < one { [other, one] } else { [one, other] };
        in_order.map(|t| (0.0..=self.height).contains(&(height + t * climb)).then_some(t))
    }

    #[inline]
    pub fn normal(&self, point: Point) -> Direction {
        let from_base = point - self.base;
        let outward =
            direction_of(from_base - self.axis * from_base.dot(&self.axis)).unwrap_or_default();
        direction_of(outward - self.axis * self.slope).unwrap_or(self.axis)
    }

    pub fn bounds(&self) -> Bounds {
        let [base, top] = [0.0, self.height].map(|height| {
            let radius = (self.radius + self.slope * height).max(0.0);
            PlacedDisc { center: self.base + self.axis * height, normal: self.axis, radius }
                .bounds()
        });
        base.union(top)
    }
}

impl Cone {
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

    /// The point that is `rise` of the way up, and (x, z) radii from the axis.
    fn point(&self, [x, z]: [f64; 2], rise: f64) -> Point64 {
        let radius = self.radii[0] * (1.0 - rise) + self.radii[1] * rise;
        self.base + self.frame.vector(x * radius, self.height * rise, z * radius)
    }

    /// `u = ½ + atan2(x, z)/2π`, and v is the height over the full height.
    fn side_uv(&self, point: Point64) -> UvDerivatives {
        let [x, y, z] = self.frame.coordinates(point - self.base).into();
        let outward = direction_of_64(self.frame.vector(x, 0.0, z)).unwrap_or_default();
        let up = (self.frame.y + outward * self.slope()) * self.height;
        UvDerivatives::new(
            longitude(x, z),
            y / self.height,
            [self.frame.vector(z, 0.0, -x) * TAU, up],
        )
    }

    /// The label's own chart, if the spot is on it.
    fn label_uv(&self, local_hit: &LocalHit) -> Option<UvDerivatives> {
        let LabelRegion { corner, size } = self.label.filter(|_| local_hit.face == 0)?;
        let UvDerivatives { uv, tangents } = self.side_uv(local_hit.point);
        // The label may reach across the seam, so the angle is wrapped.
        let u = (f64::from(uv.x) - corner[0]).rem_euclid(1.0) / size[0];
        let v = (f64::from(uv.y) - corner[1]) / size[1];
        (u <= 1.0 && (0.0..=1.0).contains(&v))
            .then(|| UvDerivatives::new(u, v, [tangents[0] * size[0], tangents[1] * size[1]]))
    }

    /// The ends that have a cap: a tip needs none.
    fn capped_ends(&self) -> impl Iterator<Item = usize> {
        (0..2).filter(|&end| self.capped && self.radii[end] > 0.0)
    }

    /// The cap that is this face, unless the face is the side.
    fn cap_of(&self, face: usize) -> Option<Disc> {
        self.capped_ends().nth(face.checked_sub(1)?).map(|end| self.cap(end))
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
        Some(Primitive::Cone(PlacedCone {
            base: narrow(transform.point(self.base).coords).into(),
            axis: transform.normal(narrow(self.frame.y)),
            height: (self.height * transform.scale()) as f32,
            radius: (self.radii[0] * transform.scale()) as f32,
            slope: self.slope() as f32,
        }))
    }

    fn is_round(&self) -> bool {
        true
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
        // The rows go on from the middle of the base to its rim, and from the top's rim inward.
        Some(self.capped_ends().zip(1..).fold(side, |all, (end, face)| {
            let rings = tessellation::segments(self.radii[end], edge);
            all.with_grid(face, [columns, rings], move |column, ring| {
                let out = if end == 0 { ring } else { rings - ring } as f64 / rings as f64;
                self.point(tessellation::around(column, columns).map(|x| x * out), end as f64)
            })
        }))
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
