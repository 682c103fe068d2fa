//! From a sample to its eye ray.

use super::World;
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
    /// The distance between neighbouring samples, in image heights. With N samples in a pixel, it
    /// is 1/√N of a pixel.
    pub fn sample_spacing(&self) -> f32 {
        1.0 / self.settings.height as f32 / (self.settings.sampler.footprint_samples as f32).sqrt()
    }
}
