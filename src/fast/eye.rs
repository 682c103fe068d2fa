//! Eye rays.

use super::{
    paths::Paths,
    samples::{Samples, pair},
};
use crate::accel::RayMask;
use crate::camera::{Camera, Projection};
use crate::math::sample_disc;
use crate::sampling::Dimension;
use crate::scene::{Path, SampleBatch, World, image_point};

impl Paths {
    /// Fills the bundle with the eye rays of samples whose positions have been drawn. A sample
    /// for which the camera has no ray stays black, or is transparent if the image is.
    pub fn start_at_eye(&mut self, world: &World, samples: &mut Samples, batch: &mut SampleBatch) {
        let (vectors, camera, rays) = (world.instruction_set(), world.camera, batch.rays());
        let size = [world.settings.width, world.settings.height];
        vectors.for_each(
            rays,
            &mut self.in_image,
            #[inline(always)]
            |[x, y], ray| {
                [x[ray], y[ray]] = image_point(size, batch.ids.get(ray).pixel, batch.position(ray))
            },
        );
        if camera.has_lens() {
            let drawn = samples.points(vectors, &world.settings.sampler, Dimension::Lens, batch);
            vectors.for_each(
                rays,
                &mut self.on_lens,
                #[inline(always)]
                move |[x, y], ray| [x[ray], y[ray]] = sample_disc(pair(drawn, ray)),
            );
        }

        (self.rays.rays, self.common) = (rays, Path::FROM_EYE);
        if world.geometry.has_gloss {
            (self.alpha, self.solid_angle) = Default::default();
        }
        // The usual projections have loops of their own. Each then holds no other's formula, whose
        // sines and cosines would keep the compiler from vectorising it.
        match camera.projection {
            Projection::Perspective(own) => self.aim(
                world,
                #[inline(always)]
                move || Camera { projection: Projection::Perspective(own), ..camera },
            ),
            Projection::Parallel(own) => self.aim(
                world,
                #[inline(always)]
                move || Camera { projection: Projection::Parallel(own), ..camera },
            ),
            _ => {
                for ray in rays.filter(|&ray| !camera.covers(pair(&self.in_image, ray))) {
                    self.rays.rays.assign(RayMask::only(ray), false);
                    batch.transparency[ray] = f32::from(world.settings.is_transparent);
                }
                self.aim(world, move || camera);
            }
        }
    }

    /// Makes the rays through the points in the image and on the lens, and their differentials.
    #[inline(always)]
    fn aim(&mut self, world: &World, camera: impl Fn() -> Camera + Copy) {
        let (vectors, rays) = (world.instruction_set(), self.rays.rays);
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let line = camera().ray(pair(&this.in_image, ray), pair(&this.on_lens, ray));
                this.set(ray, line, Path::FROM_EYE);
            },
        );
        if world.geometry.uses_differentials {
            let spacing = world.sample_spacing();
            vectors.for_each(
                rays,
                self,
                #[inline(always)]
                move |this, ray| {
                    let (in_image, on_lens) = (pair(&this.in_image, ray), pair(&this.on_lens, ray));
                    this.set_neighbours(ray, camera().differentials(in_image, on_lens, spacing));
                },
            );
        }
    }
}
