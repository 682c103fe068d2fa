//! A convex polygon against a plane: on which side it lies, and how it is cut in two. The painter's
//! algorithm does this on the screen, and the BSP tree in the world.
//!
//! The plane is given by a signed distance, which is positive in front of it. The plane needs some
//! thickness, or the rounding of corners that are meant to lie in it would cause splits.

use crate::draw::sutherland_hodgman::{Corners, clip};
use crate::math::Vector64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Front,
    Back,
    /// The polygon lies in the plane.
    Coplanar,
    /// It has a part on each side.
    Spanning,
}

pub(super) fn side_of(corners: &[Vector64], distance: impl Fn(Vector64) -> f64) -> Side {
    let (mut has_front, mut has_back) = (false, false);
    for distance in corners.iter().copied().map(distance) {
        has_front |= distance > 0.0;
        has_back |= distance < 0.0;
    }
    match (has_front, has_back) {
        (true, false) => Side::Front,
        (false, true) => Side::Back,
        (false, false) => Side::Coplanar,
        (true, true) => Side::Spanning,
    }
}

/// The two pieces of a polygon that spans a plane.
pub(super) struct Pieces {
    pub front: Corners<3>,
    pub back: Corners<3>,
}

impl Pieces {
    /// Clips the polygon twice: once to each side of the plane.
    pub fn of(corners: &[Vector64], distance: impl Fn(Vector64) -> f64) -> Self {
        let front = clip(corners, &distance, |_| {});
        Self { front, back: clip(corners, |corner| -distance(corner), |_| {}) }
    }

    /// The ends of the cut, which are the corners that both pieces have.
    pub fn cut(&self) -> Option<[Vector64; 2]> {
        let mut shared = self.front.iter().filter(|corner| self.back.contains(corner));
        Some([*shared.next()?, *shared.next_back()?])
    }
}
