//! The disc: `{"type": "disc", "center": [0, 0, 0], "normal": [0, 1, 0], "radius": 1}`.

use super::facets::{Detail, Facets, revolve};
use super::plane::PlaneEquation;
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, tessellation};
use crate::math::{
    Bounds, Direction, Frame, Point, Point64, Ray, Transform, Vector64, narrow,
    square_to_disc_radial,
};
use std::f64::consts::{PI, SQRT_2, TAU};

/// How a square image goes onto a disc.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DiscMapping {
    #[default]
    Planar,
    Polar,
    Radial,
    Elliptical,
}

pub(crate) struct Disc {
    pub center: Point64,
    /// The disc's frame, whose z is the normal.
    pub frame: Frame,
    pub radius: f64,
    pub mapping: DiscMapping,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedDisc {
    pub plane: PlaneEquation,
    pub center: Point,
    pub radius: f32,
}

impl PlacedDisc {
    pub fn intersect(&self, ray: &Ray) -> Option<f32> {
        let t = self.plane.intersect(ray);
        let from_center = ray.origin - self.center + ray.direction * t;
        (from_center.norm_squared() <= self.radius * self.radius).then_some(t)
    }

    pub fn bounds(&self) -> Bounds {
        disc_bounds(self.center, self.plane.normal, self.radius)
    }
}

/// The AABB of a disc. Along each axis, the rim extends from the centre by the radius times the
/// sine of the angle between that axis and the normal.
pub(super) fn disc_bounds(center: Point, normal: Direction, radius: f32) -> Bounds {
    let [x, y, z] = normal.into();
    let sine = |a: f32, b: f32| (a * a + b * b).sqrt();
    Bounds::around(center, Direction::new(sine(y, z), sine(z, x), sine(x, y)) * radius)
}

impl Shape for Disc {
    fn bounds(&self) -> Bounds<f64> {
        Bounds::around(self.center, self.frame.x.zip_map(&self.frame.y, f64::hypot) * self.radius)
    }

    fn primitive(&self, _: usize, transform: &Transform) -> Option<Primitive> {
        let center = narrow(transform.point(self.center).coords).into();
        let radius = (self.radius * transform.scale()) as f32;
        let plane = PlaneEquation::transformed(self.center, self.frame.z, transform);
        (radius > 0.0).then_some(Primitive::Disc(PlacedDisc { plane, center, radius }))
    }

    fn is_round(&self) -> bool {
        true
    }

    fn is_flat(&self) -> bool {
        true
    }

    fn normal(&self, _: &LocalHit) -> Vector64 {
        self.frame.z
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        let local = self.frame.coordinates(local_hit.point - self.center) / self.radius;
        let mapped = UvDerivatives::of_surface(
            self.mapping.to_square([local.x, local.y]).map(|x| (x + 1.0) / 2.0),
            |u, v| {
                let [p, q] = self.mapping.to_disc([2.0 * u - 1.0, 2.0 * v - 1.0]);
                self.frame.vector(p, q, 0.0) * self.radius
            },
        );
        UvDerivatives { has_pole: self.mapping == DiscMapping::Polar, ..mapped }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        let (columns, rings) = (
            tessellation::segments_around(self.radius, edge),
            tessellation::segments(self.radius, edge),
        );
        Some(Tessellation::default().with_grid(0, [columns, rings], move |column, ring| {
            let [y, x] = tessellation::around(column, columns);
            self.center
                + self.frame.vector(x, y, 0.0)
                    * (self.radius * (rings - ring) as f64 / rings as f64)
        }))
    }

    fn facets(&self, _: usize, detail: &Detail, facets: Facets) {
        let (frame, profile) = (Frame::with_y(self.frame.z), [[self.radius, 0.0], [0.0, 0.0]]);
        revolve(
            self.center,
            frame,
            profile,
            detail.segments([self.center; 2], self.radius),
            facets,
        );
    }

    fn area(&self) -> f64 {
        PI * self.radius * self.radius
    }
}

impl DiscMapping {
    /// Maps a point of the square [−1, 1]² to the unit disc.
    fn to_disc(self, [x, y]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Planar => [x, y],
            Self::Polar => [(PI * x).sin(), -(PI * x).cos()].map(|along| along * (1.0 - y) / 2.0),
            Self::Radial => square_to_disc_radial([x, y]),
            Self::Elliptical => [x * (1.0 - y * y / 2.0).sqrt(), y * (1.0 - x * x / 2.0).sqrt()],
        }
    }

    fn to_square(self, [p, q]: [f64; 2]) -> [f64; 2] {
        let radius = p.hypot(q);
        let elliptical = |p: f64, q: f64| {
            let root = |sign: f64| (2.0 + p * p - q * q + sign * 2.0 * SQRT_2 * p).max(0.0).sqrt();
            (root(1.0) - root(-1.0)) / 2.0
        };
        match self {
            Self::Planar => [p, q],
            Self::Polar => [2.0 * p.atan2(-q) / TAU, 1.0 - 2.0 * radius],
            Self::Radial => {
                [p, q].map(|along| along * radius / p.abs().max(q.abs()).max(f64::MIN_POSITIVE))
            }
            Self::Elliptical => [elliptical(p, q), elliptical(q, p)],
        }
    }
}
