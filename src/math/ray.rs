use super::{Direction, Point, Point64, Vector, Vector64, widen};

/// The points `origin + t·direction` for `t` > 0.
///
/// In the world the direction has unit length, so `t` is a distance. Inside an instance it is
/// scaled with the object, so that `t` means the same there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: Point,
    pub direction: Vector,
}

impl Ray {
    #[inline]
    pub fn at(&self, t: f32) -> Point {
        self.origin + self.direction * t
    }

    /// The `t` at which the ray's line meets a plane. It is not finite if the two are parallel.
    #[inline]
    pub fn distance_to_plane(&self, point: Point, normal: Direction) -> f32 {
        normal.dot(&(point - self.origin)) / normal.dot(&self.direction)
    }
}

/// The whole line of a ray, for every `t` and in `f64`. Solids and curved shapes are intersected with
/// it in their own coordinates, in which its direction can have any length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub origin: Point64,
    pub direction: Vector64,
}

impl Line {
    #[inline]
    pub fn of(ray: &Ray) -> Self {
        Self { origin: widen(ray.origin.coords).into(), direction: widen(ray.direction) }
    }

    #[inline]
    pub fn at(&self, t: f64) -> Point64 {
        self.origin + self.direction * t
    }
}

/// The two rays offset from a ray by one sample to the right and one sample down. They are never
/// traced through the scene, but are reflected and refracted along with the main ray. Their
/// distance from it at a hit gives the area over which a texture is filtered.
pub(crate) type RayDifferentials = [Ray; 2];
