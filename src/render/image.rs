use crate::error::Diagnostic;
use crate::scene::{Development, Settings};

/// A rendered picture, in linear light.
#[derive(Clone, PartialEq)]
pub struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) pixels: Vec<[f32; 4]>,
    pub(crate) has_alpha: bool,
    pub(crate) development: Development,
}

impl Image {
    pub(crate) fn blank(width: u32, height: u32, settings: &Settings) -> Result<Self, Diagnostic> {
        let mut pixels =
            bytemuck::try_zeroed_vec(width as usize * height as usize).map_err(|()| {
                Diagnostic::error(format!(
                    "there is not enough memory for an image of {width} x {height}"
                ))
            })?;
        crate::accel::prefer_huge_pages(&mut pixels);
        Ok(Self {
            width,
            height,
            pixels,
            has_alpha: settings.is_transparent,
            development: settings.development,
        })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Red, green, blue and alpha, row by row from the top left. Colours are linear, may exceed 1,
    /// and have been multiplied by alpha, which is 1 unless the background is transparent.
    pub fn pixels(&self) -> &[[f32; 4]] {
        &self.pixels
    }

    /// One of the [`pixels`](Self::pixels).
    ///
    /// # Panics
    ///
    /// If it is outside the image.
    pub fn pixel(&self, x: u32, y: u32) -> [f32; 4] {
        assert!(x < self.width && y < self.height, "pixel ({x}, {y}) is outside the image");
        self.pixels[y as usize * self.width as usize + x as usize]
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Image({} x {})", self.width, self.height)
    }
}
