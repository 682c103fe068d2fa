//! Fog along a bundle's rays. This follows [`World::fog_along`].

use super::paths::Paths;
use crate::accel::Hits;
use crate::material::Local;
use crate::math::Color;
use crate::scene::{Fog, Observer, SampleBatch, World};

/// Adds the fog's light to the rays' samples, and dims the rays by the share that it hides.
#[inline(never)]
pub(super) fn pass_through(
    (world, fog): (&World, Fog),
    batch: &mut SampleBatch,
    paths: &mut Paths,
    hits: &Hits,
    observer: &mut Option<&mut dyn Observer>,
) {
    let rays = if world.leaves_out_background(&paths.common) { hits.rays } else { paths.rays.rays };
    if let Some(observer) = observer {
        for ray in rays {
            let path = paths.path(ray);
            let emission =
                world.fog_along(&path, hits.rays.contains(ray).then(|| hits.t[ray])).light;
            observer.added(ray, &path, 1.0, &Local { emission, ..Local::default() });
        }
    }
    world.instruction_set().for_each(
        rays,
        &mut (&mut batch.color, paths),
        #[inline(always)]
        move |(colors, paths), ray| {
            let path = paths.path(ray);
            let distance = if hits.rays.contains(ray) { hits.t[ray] } else { f32::INFINITY };
            let effect = fog.over(if path.layer > 0 { 0.0 } else { distance });
            colors.set_if(rays, ray, colors.get::<Color>(ray) + path.weight * effect.light);
            paths.weight.set_if(rays, ray, path.weight * effect.transmittance);
        },
    );
}
