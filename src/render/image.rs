use super::{Layout, Stage};
use crate::error::Error;
use crate::scene::OutputEncoding;

/// A rendered picture, in linear light.
#[derive(Clone, PartialEq)]
pub struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) pixels: Vec<[f32; 4]>,
    pub(crate) stages: Vec<(Stage, Vec<[f32; 4]>)>,
    pub(crate) has_alpha: bool,
    pub(crate) output_encoding: OutputEncoding,
    /// Whether the pixels are amounts of light. Those of a heat map are ready for display instead.
    pub(crate) holds_light: bool,
}

impl Image {
    pub(super) fn blank(layout: &Layout) -> Result<Self, Error> {
        let (width, height) = (layout.window.width() as u32, layout.window.height() as u32);
        let layer = || layout.zeros(1);
        Ok(Self {
            width,
            height,
            pixels: layer()?,
            stages: layout
                .stages
                .iter()
                .map(|&stage| Ok((stage, layer()?)))
                .collect::<Result<_, Error>>()?,
            has_alpha: layout.has_alpha,
            output_encoding: layout.output_encoding,
            holds_light: true,
        })
    }

    /// Makes an opaque image whose colours are written to files unchanged, with no tone or sRGB
    /// curve.
    pub(crate) fn plain(width: usize, colors: impl Iterator<Item = [f32; 3]>) -> Self {
        let pixels: Vec<_> = colors.map(|[red, green, blue]| [red, green, blue, 1.0]).collect();
        let (width, height) = (width as u32, (pixels.len() / width) as u32);
        Self {
            width,
            height,
            pixels,
            stages: Vec::new(),
            has_alpha: false,
            output_encoding: OutputEncoding::PLAIN,
            holds_light: false,
        }
    }

    /// Zeroes the lighting terms wherever the picture is 0. A filter's negative lobes may have been
    /// clamped there, and the terms must still add up to the picture.
    pub(super) fn clip_terms(&mut self) {
        for (_, term) in self.stages.iter_mut().filter(|(stage, _)| stage.term().is_some()) {
            for (value, light) in term.as_flattened_mut().iter_mut().zip(self.pixels.as_flattened())
            {
                *value = if *light == 0.0 { 0.0 } else { *value };
            }
        }
    }

    /// The values of a stage (an AOV) that was [asked for](crate::Renderer::stages), in the same
    /// order as the [`pixels`](Self::pixels). The stage's [channels](Stage::channels) are the first
    /// of each pixel's four values.
    pub fn stage(&self, stage: Stage) -> Option<&[[f32; 4]]> {
        self.stages.iter().find(|(own, _)| *own == stage).map(|(_, pixels)| &pixels[..])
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
