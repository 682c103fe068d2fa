//! Telling an observer of each ray, one at a time.

use super::{FastTracer, paths::Paths, points::Points};
use crate::accel::RayMask;
use crate::material::Local;
use crate::math::Color;
use crate::scene::{LightPart, Observer};

impl<'a> FastTracer<'a> {
    /// Reports each ray with its point, and the background of each that has none.
    pub(super) fn report_rays(
        &self,
        paths: &Paths,
        points: &Points<'a>,
        observer: &mut dyn Observer,
    ) {
        for ray in paths.rays.rays {
            let (path, line) = (paths.path(ray), paths.rays.ray(ray));
            let point =
                points.hits.rays.contains(ray).then(|| points.get(&self.world.geometry, ray));
            observer.traced(ray, &path, &line, point.as_ref());
            if point.is_none() {
                let emission = self.world.background_for(&path, line.direction);
                observer.added(ray, &path, 1.0, &Local { emission, ..Local::default() });
            }
        }
    }

    /// Reports each shadow ray to the current light, which has this colour and has `lit` some points.
    pub(super) fn report_shadow_rays(
        &self,
        color: Color,
        lit: RayMask,
        paths: &Paths,
        points: &Points,
        observer: &mut dyn Observer,
    ) {
        let lighting = &self.lighting;
        for ray in lighting.shadow_rays.rays {
            let share =
                points.parameters.opacity[ray] * lighting.strength[ray] * lighting.facing[ray];
            let arrived = if lit.contains(ray) { lighting.color.get(ray) } else { Color::BLACK };
            observer.shadowed(ray, &paths.path(ray), color * share, arrived * share);
            self.intersector.crossings_of(ray).for_each(|hit| observer.crossed(&hit));
        }
    }

    /// Reports each shadow ray to a part of a soft light from these points, or to a part of any light
    /// from the floor.
    pub(super) fn report_soft_rays(
        &self,
        source: LightPart,
        lit: RayMask,
        paths: &Paths,
        points: Option<&Points>,
        observer: &mut dyn Observer,
    ) {
        let lighting = &self.lighting;
        for ray in lighting.shadow_rays.rays {
            let (path, offered) = (paths.path(ray), lighting.offered.get::<Color>(ray));
            let opacity = points.map_or(1.0, |points| points.parameters.opacity[ray]);
            let color = if lit.contains(ray) { lighting.color.get(ray) } else { Color::BLACK };
            match (source, points) {
                (LightPart::Occlusion { .. }, _) => {
                    observer.occluded(ray, &path, opacity, color.mean())
                }
                (_, None) => observer.shadowed(ray, &path, offered, offered * color),
                (_, Some(_)) => {
                    let share = opacity * lighting.strength[ray] * lighting.facing[ray];
                    observer.shadowed(ray, &path, offered * share, color * share);
                }
            }
            self.intersector.crossings_of(ray).for_each(|hit| observer.crossed(&hit));
        }
    }

    /// Reports the terms of the lighting formula at each point.
    pub(super) fn report_local(&self, paths: &Paths, points: &Points, observer: &mut dyn Observer) {
        for ray in points.hits.rays {
            let parameters = points.parameters.get(ray);
            let local = parameters.local(self.world.ambient, self.lighting.received(ray));
            observer.added(ray, &paths.path(ray), parameters.opacity, &local);
        }
    }
}
