//! Counting the rays that a tracer traces.

use super::Bounce;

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

    /// Counts rays of one kind, of which `hits` met an object. `None` stands for eye rays.
    #[inline]
    pub(crate) fn count(&mut self, kind: Option<Bounce>, rays: u32, hits: u32) {
        let count = match kind {
            None => &mut self.eye,
            Some(Bounce::Reflected) => &mut self.reflected,
            Some(Bounce::Refracted) => &mut self.refracted,
            Some(Bounce::Continued) => &mut self.continued,
        };
        *count += u64::from(rays);
        self.eye_hits += if kind.is_none() { u64::from(hits) } else { 0 };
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
