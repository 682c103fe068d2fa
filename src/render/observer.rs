//! Watching the integrator at work. It is compiled anew for each observer, so what an observer
//! ignores costs nothing.

use super::path::{Path, Paths};
use crate::accel::{Bundle, RaySet};
use crate::math::Color;
use crate::scene::Bounce;

/// The terms of the local lighting formula. The background counts as emission.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Term {
    Emission,
    Ambient,
    Diffuse,
    Specular,
}

#[expect(unused_variables, reason = "the names document the events")]
pub(crate) trait Observer {
    /// A bundle was traced, and `hits` met something.
    fn traced(&mut self, paths: &Paths, hits: RaySet) {}

    /// Shadow rays were traced, and `unblocked` met nothing opaque.
    fn shadowed(&mut self, rays: &Bundle, unblocked: RaySet) {}

    /// A path's ray has seen `color`, which its weight will multiply.
    fn added(&mut self, path: &Path, term: Term, color: Color) {}
}

/// How many rays of each kind a render traced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct RayCounts {
    /// One for each sample, those just outside the image that the filter reaches included.
    pub eye: u64,
    /// The eye rays that met an object.
    pub eye_hits: u64,
    /// Mirror rays, those of total internal reflection included.
    pub reflected: u64,
    /// Rays bent into or out of a transmitting body.
    pub refracted: u64,
    /// Rays that went straight on through a surface with an opacity below 1.
    pub continued: u64,
    /// One for each light sample that a shaded point faces.
    pub shadow: u64,
}

impl RayCounts {
    /// All rays traced.
    pub fn total(&self) -> u64 {
        self.eye + self.reflected + self.refracted + self.continued + self.shadow
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            eye: self.eye + other.eye,
            eye_hits: self.eye_hits + other.eye_hits,
            reflected: self.reflected + other.reflected,
            refracted: self.refracted + other.refracted,
            continued: self.continued + other.continued,
            shadow: self.shadow + other.shadow,
        }
    }
}

impl Observer for RayCounts {
    fn traced(&mut self, paths: &Paths, hits: RaySet) {
        let count = match paths.kind {
            None => &mut self.eye,
            Some(Bounce::Reflected) => &mut self.reflected,
            Some(Bounce::Refracted) => &mut self.refracted,
            Some(Bounce::Continued) => &mut self.continued,
        };
        *count += paths.rays.len() as u64;
        self.eye_hits += if paths.kind.is_none() { hits.size().into() } else { 0 };
    }

    fn shadowed(&mut self, rays: &Bundle, _: RaySet) {
        self.shadow += rays.len() as u64;
    }
}
