//! The pinhole camera, and with an aperture the thin lens:
//! `{"type": "perspective", "position": [0, 1, 6], "look_at": [0, 1, 0], "fov": 40}`.

use super::Pose;
use crate::math::Ray;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Perspective {
    /// The height of the view at distance 1: `2·tan(fov/2)`.
    pub height: f32,
    pub lens_radius: f32,
    /// The distance from the lens to the plane of focus.
    pub focus: f32,
}

impl Perspective {
    /// The ray through an image point, from the point `lens` of the unit disc. A thin lens bends
    /// all rays of one image point so that they meet where the pinhole's ray meets the plane of
    /// focus.
    #[inline(always)]
    pub(super) fn ray(&self, pose: &Pose, x: f32, y: f32, lens: [f32; 2]) -> Ray {
        let off_center = (pose.right * lens[0] + pose.up * lens[1]) * self.lens_radius;
        let pinhole = pose.forward + (pose.right * x + pose.up * y) * self.height;
        let direction = pinhole - off_center * (1.0 / self.focus);
        Ray { origin: pose.position + off_center, direction: direction * (1.0 / direction.norm()) }
    }
}
