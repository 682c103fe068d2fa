//! The rays of the reference tracer: how they leave the eye, meet a surface and leave it again.
//!
//! Three things here can be skipped at a first reading: the interior, which matters only within
//! glass; the differentials, which matter only for textures; and layers, which matter only where
//! two surfaces lie in exactly the same place.

use crate::material::{Gloss, Interior};
use crate::math::{Color, Ray, RayDifferentials, sample_disc};
use crate::sampling::{Dimension, SampleId};
use crate::scene::{Bounce, Interface, LobeSample, Path, SurfacePoint, World, image_point};

/// A ray, with all that it needs to know of its past.
#[derive(Clone)]
pub(crate) struct PathRay {
    /// The sample that it belongs to, which decides its random choices.
    pub sample: SampleId,
    /// Its origin and direction.
    pub line: Ray,
    /// Its weight in the sample's colour, and the distance and the surfaces between it and the eye.
    pub path: Path,
    /// The bodies that it is in, such as water or glass.
    pub interior: Interior,
    /// The rays of the neighbouring samples, which tell a mip-mapped texture how much to blur.
    /// `None` if the scene has no such texture.
    pub differentials: Option<RayDifferentials>,
}

impl PathRay {
    /// The eye ray of a sample that lies at this position within its pixel. `None` if the
    /// camera has no ray there, as in the corners of a fisheye's image.
    pub(super) fn from_eye(world: &World, sample: SampleId, position: [f32; 2]) -> Option<Self> {
        let in_image =
            image_point([world.settings.width, world.settings.height], sample.pixel, position);
        let on_lens = sample_disc(world.settings.sampler.point(Dimension::Lens, sample));
        let line = world.camera.ray(in_image, on_lens);

        // The camera may be under water. Rays start all over its lens, however, and some of those
        // may be above the water; so the surfaces between its centre and this ray's origin count too.
        let mut interior = world.surroundings.camera.clone();
        if let Some((segment, length)) = world.segment_from_camera(line.origin) {
            let hits = world.geometry.accel.all_hits(&segment, length);
            interior = world.geometry.interior_after(interior, &segment, &hits);
        }
        let neighbours = || world.camera.differentials(in_image, on_lens, world.sample_spacing());
        let differentials = world.geometry.uses_differentials.then(neighbours);
        let ray = Self { sample, line, path: Path::FROM_EYE, interior, differentials };
        world.camera.covers(in_image).then_some(ray)
    }

    /// The first surface along the ray, with its normal and its material there; `None` if there is
    /// none. An [`Interface`] is the boundary between what the ray is in and what lies beyond. It can
    /// consist of several surfaces in one place, such as the bottom of a glass and its table.
    pub(super) fn nearest_surface<'a>(&self, world: &'a World) -> Option<Interface<'a>> {
        let (geometry, differentials) = (&world.geometry, self.differentials.as_ref());
        let (hits, _cost) = geometry.accel.nearest_hits(&self.line);
        let fog = world.fog_along(&self.path, Some(hits.first()?.t));
        let mut hit =
            geometry.interface(&self.line, &hits, differentials, &self.interior, self.path.layer);
        let gloss = world.prepare_gloss(&mut hit.point, &self.path);
        Some(Interface { transmittance: hit.transmittance * fog.transmittance, gloss, ..hit })
    }

    /// The share of the background's light that comes back along a ray which meets nothing. It is 1
    /// unless the ray goes on for ever in an absorbing body, such as a sea without a bottom, or
    /// in fog.
    pub fn transmittance_to_background(&self, world: &World) -> Color {
        self.interior.transmittance_to_infinity() * world.fog_along(&self.path, None).transmittance
    }

    /// The light that fog adds along the ray, up to the point that it has hit, if any.
    pub fn fog_light(&self, world: &World, end: Option<&SurfacePoint>) -> Color {
        world.fog_along(&self.path, end.map(|point| point.hit.t)).light
    }

    /// The ray of one kind that leaves a surface which this ray has hit, and its weight in the
    /// surface's colour. `None` if there is no such ray, or it counts for too little to be traced.
    pub(super) fn bounce(
        &self,
        world: &World,
        hit: &Interface,
        kind: Bounce,
    ) -> Option<(Self, Color)> {
        if let Some(gloss) = hit.gloss.as_ref().filter(|_| kind != Bounce::Continued) {
            return self.rough_bounce(world, hit, gloss, kind);
        }
        // The new direction and the weight come from the formulas in `scene/bounce.rs`.
        let (line, weight) = hit.point.bounce(kind)?;
        // Deep in the ray tree, a ray whose weight in the sample is tiny is dropped here.
        let path = self.path.dimmed(hit.transmittance).extended(&hit.point, kind, weight)?;
        if path.layer > 0 {
            // A continued ray can go through a decal to the wall that the decal lies on. It cannot
            // start between the two, so this same ray is traced again, to see the next layer.
            return Some((Self { path, ..self.clone() }, weight));
        }
        let differentials = self.differentials.map(|neighbours| {
            world.geometry.transfer_differentials(&neighbours, &hit.point, kind, &line)
        });
        Some((Self { line, path, differentials, ..self.across(hit, kind) }, weight))
    }

    /// Like [`bounce`](Self::bounce), but in a direction that the sampler chooses from the surface's
    /// lobes. The formulas are in `scene/rough.rs`.
    fn rough_bounce(
        &self,
        world: &World,
        hit: &Interface,
        gloss: &Gloss,
        kind: Bounce,
    ) -> Option<(Self, Color)> {
        let (point, sampler, generation) =
            (&hit.point, &world.settings.sampler, self.path.generation);
        let sample = LobeSample {
            facet: sampler.point(Dimension::Facet { generation }, self.sample),
            lobe: sampler.point(Dimension::Lobe { generation }, self.sample),
        };
        let ray = match kind {
            Bounce::Reflected => point.rough_reflection(gloss, sample),
            _ => point.rough_refraction(gloss, sample),
        };
        let path = self.path.dimmed(hit.transmittance).scattered(point, kind, &ray)?;
        let differentials = self.differentials.map(|neighbours| match ray.density > 0.0 {
            true => point.blurred_differentials(
                &neighbours,
                ray.line.direction,
                &path,
                sampler.footprint_samples as f32,
            ),
            false => world.geometry.transfer_differentials(&neighbours, point, kind, &ray.line),
        });
        Some((Self { line: ray.line, path, differentials, ..self.across(hit, kind) }, ray.weight))
    }

    /// This ray, within the bodies that it is in after a bounce of one kind.
    fn across(&self, hit: &Interface, kind: Bounce) -> Self {
        let interior = if kind == Bounce::Reflected { &self.interior } else { &hit.beyond };
        Self { interior: interior.clone(), ..*self }
    }
}
