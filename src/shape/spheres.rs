//! Many spheres as one object, such as the atoms of a molecule or the points of a scan:
//! `{"type": "spheres", "centers": [[0, 0, 0], [1, 0, 0]], "radii": 0.1}`.
//!
//! Face k is sphere k. All share one material, which each may tint with a colour of its own.

use super::facets::{Detail, Facets};
use super::solid::Operand;
use super::{LocalHit, Primitive, Shape, Tessellation, UvDerivatives, sphere::Sphere};
use crate::math::{Bounds, Point64, Transform, Vector64};
use nalgebra::Vector4;
use std::sync::{Arc, OnceLock};

pub(crate) struct Spheres {
    centers: Vec<Point64>,
    /// One radius for all, or one for each.
    radii: Vec<f64>,
    /// A colour for each, as linear RGB and alpha; or none at all.
    colors: Vec<Vector4<f32>>,
    bounds: OnceLock<Bounds<f64>>,
}

impl Spheres {
    pub fn new(centers: Vec<Point64>, radii: Vec<f64>, colors: Vec<Vector4<f32>>) -> Self {
        Self { centers, radii, colors, bounds: OnceLock::new() }
    }

    fn sphere(&self, face: usize) -> Sphere {
        let radius = *self.radii.get(face).unwrap_or(&self.radii[0]);
        Sphere { center: self.centers[face], radius, cube_net: false }
    }

    fn each(&self) -> impl Iterator<Item = Sphere> {
        (0..self.centers.len()).map(|face| self.sphere(face))
    }
}

impl Shape for Spheres {
    fn bounds(&self) -> Bounds<f64> {
        let around = || self.each().fold(Bounds::empty(), |all, sphere| all.union(sphere.bounds()));
        *self.bounds.get_or_init(around)
    }

    fn face_count(&self) -> usize {
        self.centers.len()
    }

    fn primitive(&self, face: usize, transform: &Transform) -> Option<Primitive> {
        self.sphere(face).primitive(0, transform)
    }

    fn is_round(&self) -> bool {
        true
    }

    fn solids(&self) -> Vec<Operand> {
        let solid = |(sphere, first_face): (Sphere, u32)| Operand {
            first_face,
            ..Operand::new(Arc::new(sphere), sphere.bounds())
        };
        self.each().zip(0..).map(solid).collect()
    }

    fn normal(&self, local_hit: &LocalHit) -> Vector64 {
        self.sphere(local_hit.face).normal(local_hit)
    }

    fn uv_derivatives(&self, local_hit: &LocalHit, _: usize) -> UvDerivatives {
        self.sphere(local_hit.face).spherical_uv(local_hit.point)
    }

    fn tessellation(&self, edge: f64) -> Option<Tessellation<'_>> {
        let add = |all, (face, sphere): (usize, Sphere)| sphere.add_grid(all, face, edge);
        Some(self.each().enumerate().fold(Tessellation::default(), add))
    }

    fn facets(&self, face: usize, detail: &Detail, facets: Facets) {
        self.sphere(face).facets(0, detail, facets);
    }

    fn area(&self) -> f64 {
        self.each().map(|sphere| sphere.area()).sum()
    }

    fn is_colored(&self) -> bool {
        !self.colors.is_empty()
    }

    fn color(&self, local_hit: &LocalHit) -> Option<Vector4<f32>> {
        self.colors.get(local_hit.face).copied()
    }
}
