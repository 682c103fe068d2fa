//! The regular grid of samples that covers an image.

/// The samples, counted from 0 at the top left. On the screen, sample (i, j) is the point (i, j).
#[derive(Clone, Copy)]
pub(crate) struct SampleGrid {
    /// The image's width and height in pixels.
    pub image: [u32; 2],
    /// A pixel has `side` x `side` samples.
    pub side: u32,
    /// The number of pixels around the image that are sampled too, because the filter reaches them.
    pub margin: u32,
}

impl SampleGrid {
    /// One sample at the centre of each pixel.
    pub fn of_pixels(image: [u32; 2]) -> Self {
        Self { image, side: 1, margin: 0 }
    }

    /// The numbers of columns and of rows of samples.
    pub fn size(&self) -> [i32; 2] {
        self.image.map(|pixels| ((pixels + 2 * self.margin) * self.side) as i32)
    }

    /// The distance between neighbouring samples, in image heights.
    pub fn spacing(&self) -> f64 {
        1.0 / f64::from(self.image[1] * self.side)
    }

    /// Where a point of the screen lies as the camera wants it: to the right of the image's centre
    /// and above it, both in image heights.
    pub fn image_point(&self, [x, y]: [f64; 2]) -> [f32; 2] {
        let [middle_x, middle_y] = self.size().map(|count| f64::from(count - 1) / 2.0);
        [x - middle_x, middle_y - y].map(|samples| (samples * self.spacing()) as f32)
    }
}
