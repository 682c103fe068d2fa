//! Image files.

pub(crate) mod canvas;
mod destination;
mod encode;
pub(crate) mod heat;
mod lock;
pub(crate) mod movie;
mod quantize;
mod stages;
mod table;
mod temporary;

pub use destination::Destination;
pub use lock::OutputLock;

pub(crate) use encode::IntegerImage;
pub(crate) use quantize::EightBits;
pub(crate) use table::table;

use crate::error::{Diagnostic, Error};
use crate::render::{Image, Stage};
use std::path::{Path, PathBuf};

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// 8 or 16 bits, with alpha if the background is transparent.
    Png,
    /// 8 bits, at quality 95.
    Jpeg,
    /// Binary (P6), 8 or 16 bits.
    Ppm,
    /// OpenEXR: linear 32-bit floats, unclamped, with alpha if the background is transparent.
    Exr,
}

impl Format {
    /// The format that a file name's extension stands for, in any letter case.
    ///
    /// # Errors
    ///
    /// If the extension is missing or unknown.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match path
            .extension()
            .map(|extension| extension.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("png") => Ok(Self::Png),
            Some("jpg" | "jpeg") => Ok(Self::Jpeg),
            Some("ppm") => Ok(Self::Ppm),
            Some("exr") => Ok(Self::Exr),
            _ => Err(Diagnostic::error(format!(
                "cannot tell an image format from the name `{}`",
                path.display()
            ))
            .hint("end it in .png, .jpg, .ppm or .exr, or for an animation in .gif or .apng")
            .into()),
        }
    }

    /// Whether it can store a transparent background.
    pub fn has_alpha(self) -> bool {
        matches!(self, Self::Png | Self::Exr)
    }
}

impl Image {
    /// Writes the image in the [`Format`] that the file's extension names. The file is written
    /// whole or not at all. Unless it is EXR, each [stage's picture](Self::stage_picture) goes into
    /// a file beside it: for `ball.png`, the depth is written to `ball.depth.png`.
    ///
    /// # Errors
    ///
    /// If the extension is unknown, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_with(path.as_ref(), None, false)
    }

    /// Saves the image with an optional header comment. The main file is written last, so that if
    /// it exists, the files of its stages exist too.
    pub(crate) fn save_with(
        &self,
        path: &Path,
        comment: Option<&str>,
        is_durable: bool,
    ) -> Result<(), Error> {
        let format = Format::of(path)?;
        let write = |image: &Self, path: &Path| {
            Destination::new(path)?
                .durable(is_durable)
                .write(|file| image.encode(format, comment, file))
        };
        let stages = Vec::from_iter(self.stages.iter().map(|(stage, _)| *stage));
        for (stage, file) in stage_files(path, &stages) {
            self.stage_picture(stage).map_or(Ok(()), |picture| write(&picture, &file))?;
        }
        write(self, path)
    }

    /// Encodes the image as a PNG in a `data:` URL.
    pub(crate) fn data_url(&self) -> String {
        let mut bytes = std::io::Cursor::new(Vec::new());
        self.write(Format::Png, &mut bytes).expect("memory can be written to");
        format!(
            "data:image/png;base64,{}",
            base64::Engine::encode(&base64::prelude::BASE64_STANDARD, bytes.into_inner())
        )
    }
}

/// The files beside an image in which its stages (AOVs) are written. There are none for EXR, which
/// holds the stages as layers.
pub(crate) fn stage_files(image: &Path, stages: &[Stage]) -> Vec<(Stage, PathBuf)> {
    let extension = image.extension().unwrap_or_default().to_string_lossy();
    let file =
        |&stage: &Stage| (stage, image.with_extension(format!("{}.{extension}", stage.name())));
    stages.iter().filter(|_| !extension.eq_ignore_ascii_case("exr")).map(file).collect()
}

/// Escapes text for use in HTML or SVG.
pub(crate) fn escaped(text: &str) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}
