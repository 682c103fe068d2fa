//! The angles and the indices of refraction at a hit. The tracer works with cosines and with the
//! ratio of the indices, so these are worked out for the explanation alone.

use crate::math::Direction;
use crate::math::optics::{fresnel, refract};
use crate::scene::SurfacePoint;
use serde::Serialize;

/// Snell's law and Fresnel's equations at a surface of glass. Angles are in degrees.
#[derive(Serialize)]
pub(super) struct Refraction {
    /// The absolute indices of refraction on the ray's side, and on the far side.
    pub ior_before: f32,
    pub ior_beyond: f32,
    /// The angle between the refracted ray and the inward normal. `None` if the reflection is total.
    pub angle: Option<f32>,
    /// The angle of incidence above which the reflection is total, if there is one.
    pub critical_angle: Option<f32>,
    /// The share that real glass would reflect, whether or not the material has `fresnel`.
    pub fresnel: f32,
    /// Whether the material has `fresnel`.
    #[serde(skip)]
    pub uses_fresnel: bool,
}

impl Refraction {
    /// The refraction at a point of glass. `ior_around` is the index of the body that the ray is
    /// known to be in.
    pub fn at(point: &SurfacePoint, ior_around: Option<f32>) -> Self {
        let (normal, eta) = (refracting_normal(point), point.eta);
        // A ray can leave a body that it never entered, through the back of an open surface.
        let ior_before = ior_around.unwrap_or(if point.is_entering { 1.0 } else { eta });
        Self {
            ior_before,
            ior_beyond: ior_before / eta,
            angle: refract(-point.to_eye, normal, eta).map(|bent| degrees_between(bent, -normal)),
            critical_angle: (eta > 1.0).then(|| (1.0 / eta).asin().to_degrees()),
            fresnel: fresnel(normal.dot(&point.to_eye), eta),
            uses_fresnel: point.material.fresnel,
        }
    }
}

/// The angle between the normal and the way back along the ray, in degrees.
pub(super) fn angle_of_incidence(point: &SurfacePoint) -> f32 {
    let normal = if point.is_glass() { refracting_normal(point) } else { point.normal };
    degrees_between(normal, point.to_eye)
}

fn refracting_normal(point: &SurfacePoint) -> Direction {
    point.usable(point.normal, -point.to_eye)
}

/// Unlike the arc cosine of a dot product, this keeps its precision at small angles.
pub(super) fn degrees_between(a: Direction, b: Direction) -> f32 {
    a.cross(&b).norm().atan2(a.dot(&b)).to_degrees()
}
