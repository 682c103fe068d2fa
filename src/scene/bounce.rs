//! The rays that leave a surface point, and what each is worth.
//!
//! ```text
//! seen  = local + reflect·(the reflected ray) + transmit·(the refracted ray)
//! final = opacity·seen + (1 − opacity)·(the same ray, continued)
//! ```

use super::surface::position_differentials;
use super::{Geometry, SurfacePoint};
use crate::math::optics::{fresnel, on_side, reflect, refract};
use crate::math::{Color, Direction, Point, Ray, RayDifferentials};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounce {
    Reflected,
    Refracted,
    /// Straight on, through the part of the surface that is not there.
    Continued,
}

impl SurfacePoint<'_> {
    /// The ray of one kind and its weight, unless that is zero.
    #[inline(always)]
    pub fn bounce(&self, kind: Bounce) -> Option<(Ray, Color)> {
        let weight = self.weight(kind);
        if weight.is_black() {
            return None;
        }
        let origin =
            if kind == Bounce::Reflected { self.just_before() } else { self.just_beyond() };
        Some((Ray { origin, direction: self.turn(kind, -self.to_eye, self.normal)? }, weight))
    }

    #[inline(always)]
    pub fn weight(&self, kind: Bounce) -> Color {
        let parameters = &self.parameters;
        let transmitted = parameters.transmit * ((1.0 - self.reflectance) * parameters.opacity);
        let missing = Color::grey(1.0 - parameters.opacity);
        match kind {
            Bounce::Reflected => {
                (parameters.reflect + parameters.transmit * self.reflectance) * parameters.opacity
            }
            // Through a sheet that covers another layer, light reaches that layer unbent.
            Bounce::Refracted if self.covers_layer => Color::BLACK,
            Bounce::Continued if self.covers_layer => transmitted + missing,
            Bounce::Refracted => transmitted,
            Bounce::Continued => missing,
        }
    }

    /// Sets the ratio of the indices of refraction, and the reflectance that follows from it.
    pub(super) fn set_eta(&mut self, eta: f32) {
        self.eta = eta;
        self.reflectance = self.glass_reflectance(self.material.fresnel);
    }

    /// The share of `transmit` that is reflected instead: all of it on total internal reflection,
    /// and by Fresnel's equations always some.
    #[inline(always)]
    pub fn glass_reflectance(&self, by_fresnel: bool) -> f32 {
        self.reflectance_about(self.usable(self.normal, -self.to_eye), by_fresnel)
    }

    /// The [reflectance](Self::glass_reflectance) that glass with this normal would have.
    #[inline(always)]
    pub(super) fn reflectance_about(&self, normal: Direction, by_fresnel: bool) -> f32 {
        match by_fresnel {
            true => fresnel(normal.dot(&self.to_eye), self.eta),
            false => f32::from(refract(-self.to_eye, normal, self.eta).is_none()),
        }
    }

    /// A shading normal can lean so far that the ray comes from behind it. Snell's law has no
    /// answer then, and the face's own normal stands in.
    #[inline(always)]
    pub fn usable(&self, normal: Direction, incoming: Direction) -> Direction {
        if normal.dot(&incoming) < 0.0 { normal } else { self.face_normal }
    }

    /// A tilted normal can send a ray to the wrong side of the real surface, where it would find
    /// only darkness. Such a ray is mirrored back to the right side.
    #[inline(always)]
    pub(super) fn turn(
        &self,
        kind: Bounce,
        incoming: Direction,
        normal: Direction,
    ) -> Option<Direction> {
        let (direction, side) = match kind {
            Bounce::Reflected => (reflect(incoming, normal), self.face_normal),
            Bounce::Refracted => {
                (refract(incoming, self.usable(normal, incoming), self.eta)?, -self.face_normal)
            }
            Bounce::Continued => return Some(incoming),
        };
        Some(on_side(direction, side))
    }

    /// A point that is surely on the near side. Backing up along the ray as well keeps it out of
    /// the other wall where the ray has hit a corner.
    #[inline(always)]
    pub fn just_before(&self) -> Point {
        self.position + (self.face_normal + self.to_eye) * self.ray_offset
    }

    #[inline(always)]
    pub fn just_beyond(&self) -> Point {
        self.position - self.face_normal * self.ray_offset
    }
}

impl Geometry {
    /// Sends a ray's neighbours through the same bounce, each with the normal at the place where
    /// it lands. A convex mirror spreads them, and a lens gathers them.
    pub fn transfer_differentials(
        &self,
        differentials: &RayDifferentials,
        point: &SurfacePoint,
        kind: Bounce,
        bounced: &Ray,
    ) -> RayDifferentials {
        let steps = position_differentials(differentials, point.position, point.face_normal);
        [0, 1].map(|k| {
            let origin = point.position + steps[k];
            let direction =
                point.turn(kind, differentials[k].direction, self.normal_near(point, origin));
            Ray { origin, direction: direction.unwrap_or(bounced.direction) }
        })
    }
}
