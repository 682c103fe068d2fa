//! The rays of the reference tracer: how they leave the eye, meet a surface and leave it again.

use crate::material::{Interior, beer};
use crate::math::{Color, Ray, RayDifferentials, sample_disc};
use crate::sampling::{Dimension, SampleId};
use crate::scene::{Bounce, Interface, Path, World, image_point};

/// A ray, with all that it needs to know of its past.
#[derive(Clone)]
pub(crate) struct PathRay {
    /// Its origin and direction.
    pub line: Ray,
    /// How far it has come from the eye, and how much it counts for there.
    pub path: Path,
    /// The bodies that it is in, such as water or glass.
    pub interior: Interior,
    /// The rays of the neighbouring samples, which tell a mip-mapped texture how much to blur.
    /// `None` if the scene has no such texture.
    pub differentials: Option<RayDifferentials>,
}

impl PathRay {
    /// The eye ray of a sample that lies at this position within its pixel.
    pub(super) fn from_eye(world: &World, sample: SampleId, position: [f32; 2]) -> Self {
        let in_image =
            image_point([world.settings.width, world.settings.height], sample.pixel, position);
        let on_lens = sample_disc(world.settings.sampler.point(Dimension::Lens, sample));
        let line = world.camera.ray(in_image, on_lens);

        // The camera may be inside a body, and so may just a part of its lens or its image plane.
        let mut interior = world.surroundings.camera.clone();
        if let Some((way, length)) = world.way_to_origin(line.origin) {
            let hits = world.geometry.accel.all_hits(&way, length);
            interior = world.geometry.interior_after(interior, &way, &hits);
        }
        let needs_differentials = world.geometry.uses_differentials;
        let differentials = needs_differentials.then(|| world.eye_differentials(in_image, on_lens));
        Self { line, path: Path::FROM_EYE, interior, differentials }
    }

    /// The first surface along the ray, with its normal and its material there. Surfaces that
    /// coincide, as the bottom of a glass does with its table, are found together.
    pub(super) fn nearest_surface<'a>(&self, world: &'a World) -> Option<Interface<'a>> {
        let (geometry, differentials) = (&world.geometry, self.differentials.as_ref());
        let (hits, _) = geometry.accel.nearest_hits(&self.line);
        (!hits.is_empty()).then(|| {
            geometry.interface(&self.line, &hits, differentials, &self.interior, self.path.layer)
        })
    }

    /// The share of the background's light that comes back along a ray which meets nothing. It is 1
    /// unless the ray goes on for ever in an absorbing body, such as a sea without a bottom.
    pub(super) fn transmittance_to_background(&self) -> Color {
        beer(self.interior.absorption_until(&[]), f32::INFINITY)
    }

    /// The ray of one kind that leaves a surface which this ray has hit, and its weight in the
    /// surface's colour. `None` if there is no such ray, or it counts for too little to be traced.
    pub(super) fn bounce(
        &self,
        world: &World,
        hit: &Interface,
        kind: Bounce,
    ) -> Option<(Self, Color)> {
        let (line, weight) = hit.point.bounce(kind)?;
        let path = self.path.dimmed(hit.transmittance).extended(&hit.point, kind, weight)?;
        if path.layer > 0 {
            // Another surface lies flush beneath this one, and the same ray goes to see it.
            return Some((Self { path, ..self.clone() }, weight));
        }
        let interior = if kind == Bounce::Reflected { &self.interior } else { &hit.beyond };
        let differentials = self.differentials.map(|neighbours| {
            world.geometry.transfer_differentials(&neighbours, &hit.point, kind, &line)
        });
        Some((Self { line, path, interior: interior.clone(), differentials }, weight))
    }
}
