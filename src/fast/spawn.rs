//! The rays that leave a bundle's points.

use super::{paths::Paths, points::Points};
use crate::accel::RayMask;
use crate::math::{Color, Ray, Vector};
use crate::scene::{Bounce, World};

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
        for ray in rays.without(repeated).when(world.geometry.uses_differentials) {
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
}
