//! The equidistant fisheye, in which a point's distance from the middle of the image is proportional
//! to its angle from the direction of view:
//! `{"type": "fisheye", "position": [0, 1, 3], "look_at": [0, 1, 0], "fov": 180}`.

use super::Pose;
use crate::math::{Ray, direction_of};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fisheye {
    /// The angle across the image circle, in radians. That circle is as high as the image.
    pub fov: f32,
}

impl Fisheye {
    /// Whether a point lies within the image circle.
    #[inline(always)]
    pub(super) fn covers(x: f32, y: f32) -> bool {
        x * x + y * y <= 0.25
    }

    #[inline(always)]
    pub(super) fn ray(&self, pose: &Pose, x: f32, y: f32) -> Ray {
        let sideways = direction_of(pose.right * x + pose.up * y).unwrap_or_default();
        let angle = self.fov * x.hypot(y);
        Ray {
            origin: pose.position,
            direction: pose.forward * angle.cos() + sideways * angle.sin(),
        }
    }
}
