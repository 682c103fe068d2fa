//! The rays that leave a bundle's points.

use super::samples::{Samples, UnitPoints, pair};
use super::{paths::Paths, points::Points};
use crate::accel::RayMask;
use crate::math::{Color, Ray, Vector};
use crate::scene::{Bounce, LobeSample, SampleBatch, World};

impl Paths {
    /// Fills the bundle with the rays of one kind that leave the points which `parents` have hit.
    /// Returns whether there are any.
    pub fn spawn<'a>(
        &mut self,
        world: &'a World,
        kind: Bounce,
        parents: &Paths,
        points: &Points<'a>,
    ) -> bool {
        let needs = &points.needs;
        // Each kind has a loop of its own, in which the kind is a constant.
        self.rays.rays = match kind {
            Bounce::Reflected => {
                let candidates = needs.mirroring | needs.glass;
                self.bounce(world, || Bounce::Reflected, candidates, parents, points)
            }
            Bounce::Refracted => {
                self.bounce(world, || Bounce::Refracted, needs.glass, parents, points)
            }
            Bounce::Continued => {
                let candidates = needs.see_through | points.covering_layer;
                self.bounce(world, || Bounce::Continued, candidates, parents, points)
            }
        };
        if world.geometry.has_gloss {
            (self.alpha, self.solid_angle) = (parents.alpha, parents.solid_angle);
        }
        self.inherit(world, kind, parents, points, RayMask::NONE)
    }

    /// Like [`spawn`](Self::spawn), for reflected or refracted rays that are chosen from the points'
    /// lobes.
    #[inline(never)]
    pub fn spawn_rough<'a>(
        &mut self,
        world: &'a World,
        kind: Bounce,
        (parents, points): (&Paths, &Points<'a>),
        (samples, batch): (&mut Samples, &SampleBatch),
    ) -> bool {
        let candidates =
            points.needs.glass | points.needs.mirroring.when(kind == Bounce::Reflected);
        if candidates.is_empty() {
            return false;
        }
        let samples = &samples.lobe_samples(world, parents.common.generation, batch);
        let inputs = (candidates, parents, points, samples);
        let [traced, blurred] = match kind {
            Bounce::Reflected => self.scatter(world, || Bounce::Reflected, inputs),
            _ => self.scatter(world, || Bounce::Refracted, inputs),
        };
        self.rays.rays = traced;
        let (view, common, count) = (
            points.view(&world.geometry),
            self.common,
            world.settings.sampler.footprint_samples as f32,
        );
        world.instruction_set().for_each(
            (traced & blurred).when(world.geometry.uses_differentials),
            self,
            #[inline(always)]
            move |this, ray| {
                let (direction, path) = (this.rays.direction.get(ray), this.path_with(common, ray));
                let neighbours = view.point(ray).blurred_differentials(
                    &parents.neighbours(ray),
                    direction,
                    &path,
                    count,
                );
                this.set_neighbours(ray, neighbours);
            },
        );
        self.inherit(world, kind, parents, points, blurred)
    }

    /// Gives new rays the rest of their paths, their interiors, and their differentials unless they
    /// are `blurred` and have them already. Returns whether there are any rays.
    #[inline(always)]
    fn inherit<'a>(
        &mut self,
        world: &'a World,
        kind: Bounce,
        parents: &Paths,
        points: &Points<'a>,
        blurred: RayMask,
    ) -> bool {
        let rays = self.rays.rays;
        if rays.is_empty() {
            return false;
        }
        self.common = parents.common.after(kind);
        if world.geometry.has_media {
            self.interiors =
                if kind == Bounce::Reflected { parents.interiors } else { points.beyond };
        }

        // A lower layer of the same interface is seen by the same ray again.
        let repeated = rays & points.covering_layer.when(kind == Bounce::Continued);
        for ray in repeated {
            self.rays.set(ray, parents.rays.ray(ray), f32::INFINITY);
            self.interiors[ray] = parents.interiors[ray];
            self.set_neighbours(ray, parents.neighbours(ray));
        }
        for ray in rays.without(repeated | blurred).when(world.geometry.uses_differentials) {
            let (point, line) = (points.get(&world.geometry, ray), self.rays.ray(ray));
            let neighbours = parents.neighbours(ray);
            self.set_neighbours(
                ray,
                world.geometry.transfer_differentials(&neighbours, &point, kind, &line),
            );
        }
        true
    }

    /// Makes the rays of one kind from some points, and returns those that are to be traced.
    #[inline(always)]
    fn bounce<'a>(
        &mut self,
        world: &'a World,
        kind: impl Fn() -> Bounce,
        candidates: RayMask,
        parents: &Paths,
        points: &Points<'a>,
    ) -> RayMask {
        if candidates.is_empty() {
            return candidates;
        }
        let (view, common) = (points.view(&world.geometry), parents.common);
        let [traced] = world.instruction_set().test_each(
            candidates,
            self,
            #[inline(always)]
            move |this, ray| {
                let (point, parent) = (view.point(ray), parents.path_with(common, ray));
                let nothing = Ray { origin: point.position, direction: Vector::zeros() };
                let (line, weight) = point.bounce(kind()).unwrap_or((nothing, Color::BLACK));
                let path = parent.extended(&point, kind(), weight);
                this.set(ray, line, path.unwrap_or(parent));
                [path.is_some()]
            },
        );
        traced
    }

    /// Chooses the rays of one kind from some points' lobes. Returns those that are to be traced, and
    /// those that are blurred.
    #[inline(always)]
    fn scatter<'a>(
        &mut self,
        world: &'a World,
        kind: impl Fn() -> Bounce,
        (candidates, parents, points, [facet, lobe]): (
            RayMask,
            &Paths,
            &Points<'a>,
            &[UnitPoints; 2],
        ),
    ) -> [RayMask; 2] {
        let (view, common) = (points.view(&world.geometry), parents.common);
        world.instruction_set().test_each(
            candidates,
            self,
            #[inline(always)]
            move |this, ray| {
                let (point, parent, gloss) =
                    (view.point(ray), parents.path_with(common, ray), points.lobes.get(ray));
                let sample = LobeSample { facet: pair(facet, ray), lobe: pair(lobe, ray) };
                let scattered = match kind() {
                    Bounce::Reflected => point.rough_reflection(&gloss, sample),
                    _ => point.rough_refraction(&gloss, sample),
                };
                let path = parent.scattered(&point, kind(), &scattered);
                let own = path.unwrap_or(parent);
                this.set(ray, scattered.line, own);
                (this.alpha[ray], this.solid_angle[ray]) = (own.alpha, own.solid_angle);
                [path.is_some(), scattered.density > 0.0]
            },
        )
    }
}
