//! Ray casting with the rasteriser's shading, which the other algorithms are compared with.

use super::{Algorithm, Rasterized, Rasterizer, Stats, film};
use crate::draw::Point2;
use std::sync::Mutex;
use std::time::Instant;

impl Rasterizer<'_> {
    /// Finds what is visible with the reference tracer's walk through the BVH. The time for that is
    /// added up over the threads, which makes it the time that one thread would take.
    pub(super) fn cast_rays(&self) -> Rasterized {
        let (started, world) = (Instant::now(), &self.scene.world);
        let (accel, is_transparent) = (&world.geometry.accel, world.settings.is_transparent);
        let shader = self.shader(&self.view, is_transparent);
        let memory_bytes = accel.bytes() as u64;
        let stats = Mutex::new(Stats {
            algorithm: Algorithm::RayCast.name(),
            memory_bytes,
            ..Stats::default()
        });
        let image = film::resolve(&world.settings, self.view.grid, is_transparent, |y| {
            let samples = (0..self.view.grid.size()[0]).map(|x| Point2::new(x.into(), y.into()));
            let rays = Vec::from_iter(samples.map(|sample| shader.eye_ray(sample)));
            let started = Instant::now();
            let found = Vec::from_iter(rays.iter().map(|(ray, _)| accel.nearest_hits(ray)));
            let seconds = started.elapsed().as_secs_f64();

            let mut stats = stats.lock().expect("counting does not panic");
            stats.seconds.visibility += seconds;
            for (hits, cost) in &found {
                stats.depth_tests += u64::from(cost.primitives);
                stats.steps += u64::from(cost.primitives + cost.boxes);
                stats.overdraw = if hits.is_empty() { stats.overdraw } else { 1.0 };
            }
            drop(stats);
            let shaded = rays.iter().zip(&found);
            shaded
                .map(|((ray, near), (hits, _))| shader.shade_ray(ray, near.as_ref(), hits))
                .collect()
        });
        let mut stats = stats.into_inner().expect("counting does not panic");
        let casting = stats.seconds.visibility / rayon::current_num_threads() as f64;
        stats.seconds.shading = (started.elapsed().as_secs_f64() - casting).max(0.0);
        stats.seconds.geometry = self.scene.summary().build_seconds;
        stats.triangles = self.scene.summary().triangles;
        Rasterized { image, stats }
    }
}
