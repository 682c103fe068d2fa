//! The panorama, which sees all directions as a map of longitude and latitude:
//! `{"type": "panorama", "position": [0, 1, 0], "look_at": [0, 1, -1]}`.

use super::Pose;
use crate::math::Ray;
use std::f32::consts::{PI, TAU};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Panorama {
    /// The image's width over its height. At 2, a degree is as wide as it is high.
    pub aspect: f32,
}

impl Panorama {
    /// The image's width spans 360° of longitude, and its height 180° of latitude.
    #[inline(always)]
    pub(super) fn ray(&self, pose: &Pose, x: f32, y: f32) -> Ray {
        let (longitude, latitude) = (TAU * x / self.aspect, PI * y);
        let level = pose.forward * longitude.cos() + pose.right * longitude.sin();
        Ray { origin: pose.position, direction: level * latitude.cos() + pose.up * latitude.sin() }
    }
}
