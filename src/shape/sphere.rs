//! The sphere: `{"type": "sphere", "center": [0, 1, 0], "radius": 1, "mapping": "spherical"}`.

use super::facets::{Detail, Facets, on_meridian, revolve};
use super::primitive::{Surface, needs_f64};
use super::solid::{Operand, Solid, Span, Spans};
use super::{
    LocalHit, Primitive, Shape, Tessellation, UvDerivatives, longitude, net::Face, tessellation,
};
use crate::math::{
    Bounds, Direction, Frame, Line, Point, Point64, Ray, Transform, Vector, Vector64, atan2,
    direction_of, direction_of_64, narrow, unit, widen,
};
use nalgebra::{Point3, Scalar};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Sphere {
    pub center: Point64,
    pub radius: f64,
    /// Whether the image is an unfolded cube, and not a map by longitude and latitude.
    pub cube_net: bool,
}

/// A sphere as a primitive. It is stored in `f32`, unless it is [too large](needs_f64) for that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedSphere<T: Scalar = f32> {
    pub center: Point3<T>,
    pub radius: T,
}

/// Solves `|from_center + t·direction| = radius`: where a line enters a sphere, and where it leaves.
///
/// The textbook discriminant b² − 4ac subtracts two huge numbers when the sphere is small and
/// distant, and so loses its precision. Working from the line's closest point to the centre keeps
/// all numbers small. The solutions lie half a chord either side of that point.
#[inline]
pub(super) fn chord(from_center: Vector64, direction: Vector64, radius: f64) -> Option<[f64; 2]> {
    let per_speed_squared = 1.0 / direction.norm_squared();
    let nearest = -from_center.dot(&direction) * per_speed_squared;
    let gap = from_center + direction * nearest;
    let half_chord_squared = (radius * radius - gap.norm_squared()) * per_speed_squared;
    (half_chord_squared >= 0.0)
        .then(|| [nearest - half_chord_squared.sqrt(), nearest + half_chord_squared.sqrt()])
}

impl Surface for PlacedSphere<f64> {
    fn intersect(&self, ray: &Ray, found: &mut dyn FnMut(f32)) {
        let line = Line::of(ray);
        for t in chord(line.origin - self.center, line.direction, self.radius).into_iter().flatten()
        {
            found(t as f32);
        }
    }

    fn normal(&self, point: Point) -> Direction {
        direction_of_64(widen(point.coords) - self.center.coords).map_or_else(Direction::y, narrow)
    }

    fn bounds(&self) -> Bounds {
        self.narrowed().bounds()
    }
}

impl PlacedSphere<f64> {
    fn narrowed(&self) -> PlacedSphere {
        PlacedSphere { center: narrow(self.center.coords).into(), radius: self.radius as f32 }
    }
}

impl PlacedSphere {
    pub fn widened(&self) -> PlacedSphere<f64> {
        PlacedSphere { center: widen(self.center.coords).into(), radius: self.radius.into() }
    }

    #[inline]
    pub fn normal(&self, point: Point) -> Direction {
        direction_of(point - self.center).unwrap_or_else(Direction::y)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.center, Vector::repeat(self.radius))
    }
}

impl Sphere {
    #[inline(always)]
    pub fn spherical_uv(&self, point: Point64) -> UvDerivatives {
        self.mapped(point, spherical_uv)
    }

    /// Adds a grid of meridians and parallels, as one face of a tessellation.
    pub(super) fn add_grid(self, all: Tessellation, face: usize, edge: f64) -> Tessellation {
        let columns = tessellation::segments_around(self.radius, edge);
        let rows = columns / 2;
        all.with_grid(face, [columns, rows], move |column, row| {
            let (sin, cos) = (PI * row as f64 / rows as f64).sin_cos();
            let [x, z] = tessellation::around(column, columns)
                .map(|x| if row == rows { 0.0 } else { x * sin });
            self.center + Vector64::new(x, -cos, z) * self.radius
        })
    }

    /// The (u, v) of a point under a mapping of the unit sphere.
    #[inline(always)]
    fn mapped(
        &self,
        point: Point64,
        mapping: impl FnOnce(Vector64) -> UvDerivatives,
    ) -> UvDerivatives {
        let on_unit_sphere = mapping(unit(point - self.center));
        let [along_u, along_v] = on_unit_sphere.tangents;
        UvDerivatives { tangents: [along_u * self.radius, along_v * self.radius], ..on_unit_sphere }
    }
}

impl Solid for Sphere {
    fn spans(&self, line: &Line, _: [f64; 2], spans: &mut Spans) {
        if let Some([enter, leave]) = chord(line.origin - self.center, line.direction, self.radius)
        {
            spans.push(Span::between(enter, leave));
        }
    }
}

impl Shape for Sphere {
    fn bounds(&self) -> Bounds<f64> {
        Bounds::around(self.center, Vector64::repeat(self.radius))
    }

    fn primitive(&self, _: usize, transform: &Transform) -> Option<Primitive> {
        let (center, radius) = (transform.point(self.center), self.radius * transform.scale());
        let placed = PlacedSphere { center, radius };
        (radius as f32 > 0.0).then(|| match needs_f64(radius, center.coords.norm() - radius) {
            true => Primitive::Other(Arc::new(placed)),
            false => Primitive::Sphere(placed.narrowed()),
        })
    }

    fn is_round(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        vec![Operand::new(Arc::new(*self), self.bounds())]
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        (local_hit.point - self.center).normalize()
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        match self.cube_net {
            true => self.mapped(local_hit.point, cube_uv),
            false => self.spherical_uv(local_hit.point),
        }
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        Some(self.add_grid(Tessellation::default(), 0, edge))
    }

    fn facets(&self, _: usize, detail: &Detail, facets: Facets) {
        let (center, radius) = (self.center, self.radius);
        let (segments, to_center) =
            (detail.segments([center; 2], radius), center - detail.local_eye());
        if (to_center.norm() - radius).abs() > radius / 4.0 {
            let rings = segments.div_ceil(2);
            let profile = (0..=rings).map(|ring| on_meridian(radius, ring as f64 / rings as f64));
            return revolve(center, Frame::with_y(Vector64::y()), profile, segments, facets);
        }
        // To an eye this close the sphere is a ground, and evenly spaced rings would be far too
        // coarse underfoot. So its south pole is turned to the eye, and each ring is as wide as the
        // gap there allows: a chord of the angle θ has the gap r·θ²/8.
        let frame = Frame::with_y(unit(to_center));
        let next = |&share: &f64| {
            let [out, up] = on_meridian(radius, share);
            let angle =
                (8.0 * detail.gap(center + frame.vector(out, up, 0.0), 0.0) / radius).sqrt();
            (share < 1.0).then(|| (share + angle.clamp(0.01 * share + 1e-6, 0.5) / PI).min(1.0))
        };
        let profile =
            std::iter::successors(Some(0.0), next).map(|share| on_meridian(radius, share));
        revolve(center, frame, profile, segments, facets);
    }

    fn area(&self) -> f64 {
        4.0 * PI * self.radius * self.radius
    }
}

/// On the unit sphere, `u = ½ + atan2(x, z)/2π` and `v = ½ + asin(y)/π`: the middle of the image
/// faces +z, north is up and east is to the right.
#[inline(always)]
pub(super) fn spherical_uv(direction: Vector64) -> UvDerivatives {
    let [x, y, z] = direction.into();
    let from_axis = (x * x + z * z).sqrt();
    let east = Vector64::new(z, 0.0, -x);
    let north = if from_axis > 0.0 {
        direction.cross(&east) * (1.0 / from_axis)
    } else {
        Vector64::zeros()
    };
    let v = 0.5 + f64::from(atan2(y as f32, from_axis as f32)) * (1.0 / PI);
    UvDerivatives {
        has_pole: true,
        ..UvDerivatives::new(longitude(x, z), v, [east * TAU, north * PI])
    }
}

/// The (u, v) of a direction in the cube net. The cube is mapped onto the sphere by
/// `x' = x·√(1 − y²/2 − z²/2 + y²z²/3)`, and likewise for y and z. On the face z = 1 that is
/// `x'² = x²(3 − y²)/6`, and `x² − y² = 2(x'² − y'²)`. Together they give a quadratic in x², whose
/// solution inverts the map.
fn cube_uv(direction: Vector64) -> UvDerivatives {
    let face = Face::towards(direction);
    let [p, q, _] = face.frame().coordinates(direction).into();
    let on_cube = |p: f64, q: f64| {
        let sum = 3.0 + 2.0 * (p * p - q * q);
        ((sum - (sum * sum - 24.0 * p * p).max(0.0).sqrt()) / 2.0).max(0.0).sqrt().copysign(p)
    };
    let uv_derivatives = UvDerivatives::of_surface(
        [(on_cube(p, q) + 1.0) / 2.0, (on_cube(q, p) + 1.0) / 2.0],
        |u, v| {
            let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
            let bulge = |a: f64, b: f64, c: f64| {
                a * (1.0 - b * b / 2.0 - c * c / 2.0 + b * b * c * c / 3.0).sqrt()
            };
            face.frame().vector(bulge(x, y, 1.0), bulge(y, 1.0, x), bulge(1.0, x, y))
        },
    );
    face.in_net(uv_derivatives)
}
