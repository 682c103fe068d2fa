//! The rays of the reference tracer: how they leave the eye, meet a surface and leave it again.

use crate::math::{Color, Ray, RayDifferentials, sample_disc};
use crate::sampling::{Dimension, SampleId};
use crate::scene::{Bounce, Path, SurfacePoint, World};

/// A ray, with all that it needs to know of its past.
#[derive(Clone)]
pub(crate) struct PathRay {
    /// Its origin and direction.
    pub line: Ray,
    /// How far it has come from the eye, and how much it counts for there.
    pub path: Path,
    /// The rays of the neighbouring samples, which tell a mip-mapped texture how much to blur.
    /// `None` if the scene has no such texture.
    pub differentials: Option<RayDifferentials>,
}

/// Where a ray ends.
#[derive(Clone)]
pub(crate) struct SurfaceHit<'a> {
    pub point: SurfacePoint<'a>,
    /// The share of light that is not absorbed between the point and the ray's origin.
    pub transmittance: Color,
}

impl PathRay {
    /// The eye ray of a sample that lies at this position within its pixel.
    pub(super) fn from_eye(world: &World, sample: SampleId, position: [f32; 2]) -> Self {
        let in_image = world.image_point(sample.pixel, position);
        let on_lens = sample_disc(world.settings.sampler.point(Dimension::Lens, sample));
        let needs_differentials = world.geometry.uses_differentials;
        Self {
            line: world.camera.ray(in_image, on_lens),
            path: Path::FROM_EYE,
            differentials: needs_differentials.then(|| world.eye_differentials(in_image, on_lens)),
        }
    }

    /// The first surface along the ray, with its normal and its material there.
    pub(super) fn nearest_surface<'a>(&self, world: &'a World) -> Option<SurfaceHit<'a>> {
        let (hit, _) = world.geometry.accel.nearest_hit(&self.line);
        let point = world.geometry.surface_point(hit?, &self.line, self.differentials.as_ref());
        Some(SurfaceHit { transmittance: self.path.transmittance(&point), point })
    }

    /// The ray of one kind that leaves a surface which this ray has hit, and its weight in the
    /// surface's colour. `None` if there is no such ray, or it counts for too little to be traced.
    pub(super) fn bounce(
        &self,
        world: &World,
        hit: &SurfaceHit,
        kind: Bounce,
    ) -> Option<(Self, Color)> {
        let (line, weight) = hit.point.bounce(kind)?;
        let path = self.path.dimmed(hit.transmittance).extended(&hit.point, kind, weight)?;
        let differentials = self.differentials.map(|neighbours| {
            world.geometry.transfer_differentials(&neighbours, &hit.point, kind, &line)
        });
        Some((Self { line, path, differentials }, weight))
    }
}
