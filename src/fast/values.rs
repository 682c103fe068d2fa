//! What each sample of a batch has gathered.

use super::{FastTracer, lighting::Lighting, paths::Paths, points::Points};
use crate::accel::{BUNDLE_SIZE, RayMask, Soa, Soa3, Vectors, vectorized};
use crate::light::Background;
use crate::math::Color;
use crate::scene::{SampleValue, World};

/// [`SampleValue`] as columns.
#[derive(Default)]
pub(super) struct Values {
    color: Soa3,
    transparency: Soa,
    pub signature: Soa<u32>,
    by_sample: Soa<SampleValue>,
}

impl Values {
    pub fn clear(&mut self, world: &World, rays: RayMask) {
        world.instruction_set().for_each(
            rays,
            self,
            #[inline(always)]
            |this, ray| {
                this.color.set(ray, Color::BLACK);
                (this.transparency[ray], this.signature[ray]) = (0.0, 0);
            },
        );
    }

    /// The values of some samples, each in one piece.
    pub fn by_sample(&mut self, world: &World, rays: RayMask) -> &[SampleValue; BUNDLE_SIZE] {
        world.instruction_set().for_each(
            rays,
            self,
            #[inline(always)]
            |this, ray| {
                let (transparency, signature) = (this.transparency[ray], this.signature[ray]);
                this.by_sample[ray] =
                    SampleValue { color: this.color.get(ray), transparency, signature };
            },
        );
        &self.by_sample.0
    }

    /// Adds the light that the points give off, and that they have received from the lights.
    pub fn add_local(
        &mut self,
        world: &World,
        paths: &Paths,
        points: &Points,
        lighting: &Lighting,
    ) {
        let (ambient, rays) = (world.ambient, points.hits.rays);
        world.instruction_set().for_each(
            rays,
            &mut self.color,
            #[inline(always)]
            move |colors, ray| {
                let parameters = points.parameters.get(ray);
                let local = parameters.local(ambient, lighting.received(ray));
                let seen = paths.weight.get::<Color>(ray) * parameters.opacity * local.sum();
                colors.set_if(rays, ray, colors.get::<Color>(ray) + seen);
            },
        );
    }
}

impl FastTracer<'_> {
    /// Adds the background to the samples of rays that have met nothing.
    pub(super) fn add_background(&mut self, paths: &mut Paths, rays: RayMask) {
        let (world, vectors) = (self.world, self.world.instruction_set());
        if world.geometry.has_media {
            self.media.dim_to_infinity(paths, rays);
        }
        if world.leaves_out_background(&paths.common) {
            return vectorized!(vectors, &mut self.values.transparency, |simd, sums| {
                for group in rays.groups(simd) {
                    sums.merge(group, sums.load(group) + paths.weight.load(group).sum() / 3.0);
                }
            });
        }
        let (plain, varying) = match &*world.background {
            Background::Color(color) => (*color, None),
            sky => {
                (Color::BLACK, Some(self.texturing.background(sky, &paths.rays.direction, rays)))
            }
        };
        vectorized!(vectors, &mut self.values.color, |simd, sums| {
            for group in rays.groups(simd) {
                let color = match varying {
                    Some(colors) => colors.load(group),
                    None => Vectors::splat(simd, plain),
                };
                sums.merge(group, sums.load(group) + paths.weight.load(group) * color);
            }
        });
    }
}
