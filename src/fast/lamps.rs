//! Choosing a direction towards the environment's lamps for each of a bundle's points. The table is
//! read by plain loads, one ray at a time, which is quicker than a gather for each of its numbers.

use super::samples::{UnitPoints, pair};
use super::{lighting::Lighting, points::Points};
use crate::accel::{RayMask, Soa};
use crate::light::{CANDIDATES, Choice, Lamps};
use crate::scene::World;

impl Lighting {
    /// Sets the `color`, the `density` and the shadow ray's direction of some points to those of their
    /// lamps for one part.
    pub fn choose_lamps<'a>(
        &mut self,
        world: &'a World,
        (points, rays): (&Points<'a>, RayMask),
        samples: &UnitPoints,
        (lamps, part): (&Lamps, u32),
    ) {
        let (vectors, view) = (world.instruction_set(), points.view(&world.geometry));
        let (rough, mut choices) =
            (rays & points.lobes.rough, (Soa::<u32>::default(), Soa::<f32>::default()));
        let layered = rough & (points.lobes.coated | points.needs.glass);
        let mut importances = [Soa::<f32>::default(); CANDIDATES];
        for (number, importance) in importances.iter_mut().enumerate().filter(|_| !rough.is_empty())
        {
            vectors.for_each(
                rough,
                &mut choices.0,
                #[inline(always)]
                move |indices, ray| {
                    indices[ray] = lamps.candidate(part, number, pair(samples, ray))
                },
            );
            for ray in rough {
                let (to_light, density) = lamps.direction(choices.0[ray]);
                self.shadow_rays.direction.set(ray, to_light);
                self.density[ray] = density;
            }
            let this = &*self;
            vectors.for_each(
                rough,
                importance,
                #[inline(always)]
                move |importance, ray| {
                    let (gloss, to_light) =
                        (points.lobes.get(ray), this.shadow_rays.direction.get(ray));
                    importance[ray] =
                        view.point(ray).importance_for_base(&gloss, to_light, this.density[ray]);
                },
            );
            vectors.for_each(
                layered,
                importance,
                #[inline(always)]
                move |importance, ray| {
                    let (gloss, to_light) =
                        (points.lobes.get(ray), this.shadow_rays.direction.get(ray));
                    importance[ray] +=
                        view.point(ray).importance_beyond_base(&gloss, to_light, this.density[ray]);
                },
            );
        }
        let [a, b, c, d, e, f, g, h] = &importances;
        vectors.for_each(
            rays,
            &mut choices,
            #[inline(always)]
            move |(indices, weights), ray| {
                let (own, sample) = (
                    [a[ray], b[ray], c[ray], d[ray], e[ray], f[ray], g[ray], h[ray]],
                    pair(samples, ray),
                );
                let (resampled, blind) =
                    (lamps.choose_among(part, own, sample), lamps.choose_blindly(part, sample));
                Choice { index: indices[ray], weight: weights[ray] } =
                    if rough.contains(ray) { resampled } else { blind };
            },
        );
        for ray in rays {
            let lamp = lamps.lamp(Choice { index: choices.0[ray], weight: choices.1[ray] });
            self.shadow_rays.direction.set(ray, lamp.to_light);
            self.color.set(ray, lamp.color);
            self.density[ray] = lamp.density;
        }
    }
}
