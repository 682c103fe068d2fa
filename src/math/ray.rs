use super::{Direction, Point, Vector};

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

    /// The `t` at which the ray's line meets a plane: not finite if it runs along it.
    #[inline]
    pub fn distance_to_plane(&self, point: Point, normal: Direction) -> f32 {
        normal.dot(&(point - self.origin)) / normal.dot(&self.direction)
    }
}

/// A ray's two neighbours, one sample to the right and one down. They are never traced: they
/// follow the ray's bounces, and how far from it they land tells how much of a texture it sees.
pub(crate) type RayDifferentials = [Ray; 2];
