//! From a sample to its eye ray.

use super::World;
use crate::math::RayDifferentials;
use crate::sampling::Pixel;

/// Where a position within a pixel lies in an image of this size, as the camera wants it: to the
/// right of the image's centre and above it, both in image heights.
#[inline(always)]
pub(crate) fn image_point(size: [u32; 2], [column, row]: Pixel, [u, v]: [f32; 2]) -> [f32; 2] {
    let (width, height) = (size[0] as f32, size[1] as f32);
    let (right, up) = (column as f32 - width / 2.0 + u, height / 2.0 - row as f32 - v);
    [right * (1.0 / height), up * (1.0 / height)]
}

impl World {
    /// The rays through the next sample to the right and the next one down. With N samples in a
    /// pixel, those lie 1/√N of a pixel away.
    #[inline]
    pub fn eye_differentials(&self, [x, y]: [f32; 2], lens: [f32; 2]) -> RayDifferentials {
        let pixel_size = 1.0 / self.settings.height as f32;
        let step = pixel_size / (self.settings.sampler.count() as f32).sqrt();
        [self.camera.ray([x + step, y], lens), self.camera.ray([x, y - step], lens)]
    }
}
