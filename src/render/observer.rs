//! Watching the integrator at work. It is compiled anew for each observer, so what an observer
//! ignores costs nothing.

use super::direct::Lighting;
use super::path::{Path, Paths};
use crate::accel::{BUNDLE_SIZE, Hit, RayMask};
use crate::material::Local;
use crate::sampling::SampleId;
use crate::scene::{Bounce, SurfacePoint};

#[expect(unused_variables, reason = "the names document the events")]
pub(crate) trait Observer {
    /// What it keeps of each sample.
    type Note: Copy + Default;

    /// Those of the samples that were traced last.
    fn notes(&self) -> &[Self::Note; BUNDLE_SIZE];

    /// These samples are about to be traced.
    fn began(&mut self, samples: &[SampleId]) {}

    /// A bundle was traced, and has hit these points.
    fn traced(&mut self, paths: &Paths, points: &[SurfacePoint]) {}

    fn shadowed(&mut self, shadows: &Shadows) {}

    /// Those shadow rays have passed through these surfaces.
    fn crossed<'a>(&mut self, hits: impl Iterator<Item = Hit<'a>>) {}

    /// A ray has seen a surface's own light, or the background as emission. The path's weight and
    /// the opacity will multiply it.
    fn added(&mut self, path: &Path, opacity: f32, local: &Local) {}
}

/// The shadow rays from a bundle's points to one part of one light.
pub(crate) struct Shadows<'a> {
    pub light: usize,
    pub part: u32,
    pub paths: &'a Paths,
    pub points: &'a [SurfacePoint<'a>],
    pub lighting: &'a Lighting,
    /// The points whose rays met nothing opaque.
    pub lit: RayMask,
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
    type Note = ();

    fn notes(&self) -> &[(); BUNDLE_SIZE] {
        &[(); BUNDLE_SIZE]
    }

    fn traced(&mut self, paths: &Paths, points: &[SurfacePoint]) {
        let count = match paths.kind {
            None => &mut self.eye,
            Some(Bounce::Reflected) => &mut self.reflected,
            Some(Bounce::Refracted) => &mut self.refracted,
            Some(Bounce::Continued) => &mut self.continued,
        };
        *count += u64::from(paths.rays.rays.size());
        self.eye_hits += if paths.kind.is_none() { points.len() as u64 } else { 0 };
    }

    fn shadowed(&mut self, shadows: &Shadows) {
        self.shadow += u64::from(shadows.lighting.shadow_rays.rays.size());
    }
}
