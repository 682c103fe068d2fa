//! Parallel projections, in which size does not change with distance: orthographic, isometric and
//! oblique. `{"type": "orthographic", "position": [0, 1, 6], "look_at": [0, 1, 0], "height": 4}`.

use super::Pose;
use crate::math::Ray;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parallel {
    /// The height of the view.
    pub height: f32,
    /// How far right and up in the picture a point is drawn for each unit of depth. Its length is
    /// 0 for an orthographic view, 1 for a cavalier one and ½ for a cabinet one.
    pub recession: [f32; 2],
    /// The distance from the camera to the plane whose points an oblique projection does not shift.
    pub distance: f32,
}

impl Parallel {
    #[inline(always)]
    pub(super) fn ray(&self, pose: &Pose, x: f32, y: f32) -> Ray {
        let slant = pose.right * self.recession[0] + pose.up * self.recession[1];
        let origin =
            pose.position + (pose.right * x + pose.up * y) * self.height + slant * self.distance;
        Ray { origin, direction: (pose.forward - slant).normalize() }
    }
}
