//! Rays together with what they are worth to the samples that they came from.

use crate::accel::{BUNDLE_SIZE, Bundle, Hit};
use crate::math::{Color, Footprint};
use crate::sampling::{Dimension, SampleId};
use crate::scene::{Bounce, SurfacePoint, World};
use arrayvec::ArrayVec;

/// The ray tree is complete down to this many surfaces from the eye.
const COMPLETE_GENERATIONS: u16 = 8;
/// Below that, a ray needs this share of its eye ray. The shares of one generation sum to at most
/// 1, so no generation holds more than 1024 rays, where glass would double them each time.
const LEAST_SHARE: f32 = 1.0 / 1024.0;
/// No ray passes more surfaces than this, cut-outs included.
const MOST_GENERATIONS: u16 = 256;

/// The way from the eye to one ray.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    /// The share of what the ray sees that reaches the eye.
    pub weight: Color,
    /// The absorption of the body that the ray is in.
    medium: Color,
    /// Like the weight, but scaled down wherever a surface passes on more than it receives.
    share: f32,
    sample: u8,
    /// `None` while the ray is still the eye ray, perhaps continued.
    pub first_bounce: Option<Bounce>,
}

impl Path {
    /// The place of the path's eye ray in its bundle.
    #[inline]
    pub fn sample(&self) -> usize {
        usize::from(self.sample) % BUNDLE_SIZE
    }
}

/// A path and the point at which it has arrived.
pub(crate) struct Shaded<'a> {
    pub point: SurfacePoint<'a>,
    pub path: Path,
}

/// A bundle of rays of one kind.
#[derive(Default)]
pub(crate) struct Paths {
    pub rays: Bundle,
    pub paths: ArrayVec<Path, BUNDLE_SIZE>,
    /// Empty unless a texture needs them.
    footprints: ArrayVec<Footprint, BUNDLE_SIZE>,
    /// `None` for eye rays.
    pub kind: Option<Bounce>,
    /// How many surfaces the rays have passed.
    generation: u16,
}

impl Paths {
    fn restart(&mut self, kind: Option<Bounce>, generation: u16) {
        self.rays.clear();
        self.paths.clear();
        self.footprints.clear();
        (self.kind, self.generation) = (kind, generation);
    }

    /// Becomes the eye rays of these samples.
    pub(super) fn leave_eye(&mut self, world: &World, samples: &[(SampleId, [f32; 2])]) {
        let (camera, settings) = (&world.camera, &world.settings);
        let (middle, pixel_size) = (
            [settings.width, settings.height].map(|side| side as f32 / 2.0),
            1.0 / settings.height as f32,
        );
        self.restart(None, 0);
        for (index, &(sample, [u, v])) in samples.iter().enumerate() {
            let x = (sample.pixel[0] as f32 - middle[0] + u) * pixel_size;
            let y = (middle[1] - sample.pixel[1] as f32 - v) * pixel_size;
            let lens = || settings.sampler.point(sample, Dimension::Lens);
            self.rays.push(camera.ray([x, y], lens), f32::INFINITY);
            self.paths.push(Path {
                weight: Color::WHITE,
                medium: Color::BLACK,
                share: 1.0,
                sample: index as u8,
                first_bounce: None,
            });
            if world.geometry.uses_footprints {
                // N samples a pixel lie 1/√N of a pixel apart.
                let step = pixel_size / (settings.sampler.count() as f32).sqrt();
                self.footprints
                    .push([camera.ray([x + step, y], lens), camera.ray([x, y - step], lens)]);
            }
        }
    }

    /// Takes one of the rays to its hit. Inside a body it keeps `exp(−absorption·distance)`.
    #[inline]
    pub(super) fn arrive<'a>(&self, world: &'a World, hit: Hit<'a>) -> Shaded<'a> {
        let point =
            world.geometry.surface(hit, &self.rays.ray(hit.ray), self.footprints.get(hit.ray));
        let mut path = self.paths[hit.ray];
        // A ray that leaves a body was in it, even if it was never seen to enter.
        let absorption = if point.is_entering || point.finish.absorption.is_black() {
            path.medium
        } else {
            point.finish.absorption
        };
        if !absorption.is_black() {
            path.weight = path.weight * absorption.map(|rate| (-rate * hit.t).exp());
        }
        Shaded { point, path }
    }

    /// Becomes the rays of one kind that leave the points which `parents` have hit.
    /// Returns whether there are any.
    #[inline]
    pub(super) fn spawn(
        &mut self,
        world: &World,
        kind: Bounce,
        parents: &Paths,
        points: &[Shaded],
    ) -> bool {
        self.restart(Some(kind), parents.generation + 1);
        for Shaded { point, path } in points {
            let Some((ray, weight)) = point.bounce(kind) else { continue };
            let finish = &point.finish;
            let passed_on = (finish.reflect.largest() + finish.transmit.largest()) * finish.opacity
                + (1.0 - finish.opacity);
            let next = Path {
                weight: path.weight * weight,
                medium: match kind {
                    Bounce::Reflected => path.medium,
                    _ if point.is_entering && !finish.absorption.is_black() => finish.absorption,
                    Bounce::Continued if finish.absorption.is_black() => path.medium,
                    _ => Color::BLACK,
                },
                share: path.share * weight.largest() / passed_on.max(1.0),
                sample: path.sample,
                first_bounce: path
                    .first_bounce
                    .or(Some(kind).filter(|_| kind != Bounce::Continued)),
            };
            let is_too_weak = self.generation >= COMPLETE_GENERATIONS && next.share < LEAST_SHARE;
            if next.weight.is_black() || is_too_weak || self.generation >= MOST_GENERATIONS {
                continue;
            }
            self.rays.push(ray, f32::INFINITY);
            self.paths.push(next);
            if let Some(footprint) = parents.footprints.get(point.hit.ray) {
                self.footprints.push(world.geometry.carry(footprint, point, kind, &ray));
            }
        }
        self.rays.len() > 0
    }
}
