//! Rays together with what they are worth to the samples that they came from.

use crate::accel::{BUNDLE_SIZE, Bundle, RayMask, Soa, Tracer};
use crate::math::{Color, RayDifferentials, sample_disc};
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
    /// Those of a bundle of eye rays.
    const FROM_EYE: [Self; BUNDLE_SIZE] = {
        let mut paths = [Self {
            weight: Color::WHITE,
            medium: Color::BLACK,
            share: 1.0,
            sample: 0,
            first_bounce: None,
        }; BUNDLE_SIZE];
        let mut index = 0;
        while index < BUNDLE_SIZE {
            paths[index].sample = index as u8;
            index += 1;
        }
        paths
    };

    /// The place of the path's eye ray in its bundle.
    #[inline]
    pub fn sample(&self) -> usize {
        usize::from(self.sample) % BUNDLE_SIZE
    }
}

/// The points that a bundle's rays have hit.
#[derive(Default)]
pub(crate) struct Hits<'a> {
    pub points: Vec<SurfacePoint<'a>>,
    /// For each kind of bounce, the points that may send a ray.
    bouncing: [RayMask; 3],
}

/// A bundle of rays of one kind.
#[derive(Default)]
pub(crate) struct Paths {
    pub rays: Bundle,
    pub paths: ArrayVec<Path, BUNDLE_SIZE>,
    /// Empty unless a texture needs them.
    pub differentials: ArrayVec<RayDifferentials, BUNDLE_SIZE>,
    /// `None` for eye rays.
    pub kind: Option<Bounce>,
    /// How many surfaces the rays have passed.
    pub generation: u16,
    /// Of each eye ray, x and y in the image, and x and y on the lens.
    aims: [Soa; 4],
}

impl Paths {
    fn restart(&mut self, kind: Option<Bounce>, generation: u16) {
        self.rays.clear();
        self.paths.clear();
        self.differentials.clear();
        (self.kind, self.generation) = (kind, generation);
    }

    /// Becomes the eye rays of these samples.
    pub(super) fn leave_eye(
        &mut self,
        world: &World,
        samples: &[SampleId],
        places: &[[f32; 2]; BUNDLE_SIZE],
    ) {
        let (camera, settings) = (world.camera, &world.settings);
        let middle = [settings.width, settings.height].map(|side| side as f32 / 2.0);
        let pixel_size = 1.0 / settings.height as f32;
        let [x, y, lens_x, lens_y] = &mut self.aims;
        for ((ray, sample), [u, v]) in (0..BUNDLE_SIZE).zip(samples).zip(places) {
            x[ray] = (sample.pixel[0] as f32 - middle[0] + u) * pixel_size;
            y[ray] = (middle[1] - sample.pixel[1] as f32 - v) * pixel_size;
        }
        let rays = RayMask::first(samples.len());
        if camera.has_lens() {
            let points: [_; BUNDLE_SIZE] = settings.sampler.points(Dimension::Lens, samples);
            rays.for_each(|ray| [lens_x[ray], lens_y[ray]] = sample_disc(points[ray]));
        }

        self.restart(None, 0);
        self.rays.rays = rays;
        self.paths = Path::FROM_EYE.into();
        world.instruction_set().for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let [x, y, lens_x, lens_y] = &this.aims;
                let eye_ray = camera.ray([x[ray], y[ray]], [lens_x[ray], lens_y[ray]]);
                this.rays.set(ray, eye_ray, f32::INFINITY);
            },
        );
        let [x, y, lens_x, lens_y] = &self.aims;
        let through = |ray: usize, right: f32, down: f32| {
            camera.ray([x[ray] + right, y[ray] - down], [lens_x[ray], lens_y[ray]])
        };
        if world.geometry.uses_differentials {
            // N samples a pixel lie 1/√N of a pixel apart.
            let step = pixel_size / (settings.sampler.count() as f32).sqrt();
            self.differentials
                .extend(rays.map(|ray| [through(ray, step, 0.0), through(ray, 0.0, step)]));
        }
    }

    /// Takes the rays to their hits. Inside a body a ray keeps `exp(−absorption·distance)`.
    pub(super) fn arrive<'a>(
        &mut self,
        world: &'a World,
        tracer: &Tracer<'a>,
        rays: RayMask,
        hits: &mut Hits<'a>,
    ) {
        hits.points.clear();
        for ray in rays {
            world.geometry.add_point(&mut hits.points, tracer.hit(ray), &self.rays.ray(ray));
        }
        // A second loop does not wait for the roots and quotients of the first.
        let mut bouncing = [RayMask::default(); 3];
        for (index, point) in hits.points.iter_mut().enumerate() {
            let ray = point.hit.ray;
            world.geometry.complete(point, self.differentials.get(ray));
            for kind in [Bounce::Reflected, Bounce::Refracted, Bounce::Continued] {
                bouncing[kind as usize].insert_if(index, point.may_bounce(kind));
            }
            // A ray that leaves a body was in it, even if it was never seen to enter.
            let path = &mut self.paths[ray];
            let is_leaving = !point.is_entering && !point.parameters.absorption.is_black();
            let absorption = if is_leaving { point.parameters.absorption } else { path.medium };
            if !absorption.is_black() {
                path.weight = path.weight * absorption.map(|rate| (-rate * point.hit.t).exp());
            }
        }
        hits.bouncing = bouncing;
    }

    /// Becomes the rays of one kind that leave the points which `parents` have hit.
    /// Returns whether there are any.
    #[inline(always)]
    pub(super) fn spawn(
        &mut self,
        world: &World,
        kind: Bounce,
        parents: &Paths,
        hits: &Hits,
    ) -> bool {
        self.restart(Some(kind), parents.generation + 1);
        for point in hits.bouncing[kind as usize].map(|index| &hits.points[index]) {
            let path = &parents.paths[point.hit.ray];
            let Some((ray, weight)) = point.bounce(kind) else { continue };
            let parameters = &point.parameters;
            let passed_on = (parameters.reflect.largest() + parameters.transmit.largest())
                * parameters.opacity
                + (1.0 - parameters.opacity);
            let next = Path {
                weight: path.weight * weight,
                medium: match kind {
                    Bounce::Reflected => path.medium,
                    _ if point.is_entering && !parameters.absorption.is_black() => {
                        parameters.absorption
                    }
                    Bounce::Continued if parameters.absorption.is_black() => path.medium,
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
            self.rays.set(self.paths.len(), ray, f32::INFINITY);
            self.paths.push(next);
            if let Some(differentials) = parents.differentials.get(point.hit.ray) {
                self.differentials.push(world.geometry.transfer_differentials(
                    differentials,
                    point,
                    kind,
                    &ray,
                ));
            }
        }
        self.rays.rays = RayMask::first(self.paths.len());
        !self.paths.is_empty()
    }
}
