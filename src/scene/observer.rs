//! Watching a tracer at work, which is how AOVs are recorded.

use super::{Path, SurfacePoint};
use crate::accel::Hit;
use crate::material::Local;
use crate::math::{Color, Ray};

/// Receives a call for each step that a tracer takes with a batch of samples. `sample` is the
/// index within that batch of the sample that a ray belongs to.
#[expect(unused_variables, reason = "the names document the events")]
pub(crate) trait Observer {
    /// If this is false, a tracer need not make the calls.
    fn is_watching(&self) -> bool {
        true
    }

    /// A new batch is about to be traced.
    fn began(&mut self) {}

    /// A ray has been traced, and has hit `point` or nothing.
    fn traced(&mut self, sample: usize, path: &Path, ray: &Ray, point: Option<&SurfacePoint>) {}

    /// A shadow ray has been traced. With nothing in its way the light would have added `offered`
    /// to a white matte surface, and it has added `arrived`. Both include the surface's opacity.
    fn shadowed(&mut self, sample: usize, path: &Path, offered: Color, arrived: Color) {}

    /// A ray of ambient occlusion has been traced from a surface with this opacity, and has found the
    /// share `open` of its way clear.
    fn occluded(&mut self, sample: usize, path: &Path, opacity: f32, open: f32) {}

    /// A shadow ray has passed through this surface.
    fn crossed(&mut self, hit: &Hit) {}

    /// A ray has seen a surface's own light, or that of the background or of fog as emission. The
    /// sample gains this light times the path's weight and the opacity.
    fn added(&mut self, sample: usize, path: &Path, opacity: f32, local: &Local) {}
}

/// The observer of a render that wants only the picture.
impl Observer for () {
    fn is_watching(&self) -> bool {
        false
    }
}
