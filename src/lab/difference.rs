//! Applies the error measures to any two image files.

use super::measure::{Plane, Planes, flip::Perceived, hdr_flip::HdrReference, psnr, ssim::ssim};
use crate::error::Error;
use crate::import::paths;
use crate::import::picture::{self, TransferFunction};
use crate::math::{linear_to_srgb, srgb_to_linear};
use crate::output::heat::{heat_map, with_scale};
use crate::render::Image;
use crate::texture::{self, Encoding};
use std::path::Path;
use std::sync::Arc;

/// How two images differ. Transparent parts count as black.
///
/// `rmse`, `psnr` and `max` compare the values as stored if both images have the same encoding:
/// from 0 to 1 in integer images, and unclamped linear light in floating-point ones. Otherwise they
/// compare the images as they are displayed, in sRGB, which `ssim` and `flip` always do.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The root of the mean squared difference of red, green and blue.
    pub rmse: f64,
    /// `−20·log₁₀ rmse`, in decibels; infinite for equal images.
    pub psnr: f64,
    /// The mean structural similarity: 1 for equal images.
    pub ssim: f64,
    /// The mean perceptual error: 0 for equal images, and at most 1.
    pub flip: f64,
    /// If both images are floats, the mean perceptual error over a range of exposures (HDR-FLIP).
    /// That range is chosen for the first image, which is the reference.
    pub hdr_flip: Option<f64>,
    /// The greatest difference in any channel, alpha included.
    pub max: f64,
    /// The perceptual error of each pixel, from black through red to pale yellow.
    #[serde(skip)]
    pub map: Image,
}

impl Difference {
    /// Reads two images, in any format that a texture may have.
    ///
    /// # Errors
    ///
    /// If one cannot be read, or their sizes differ.
    pub fn of_files(a: impl AsRef<Path>, b: impl AsRef<Path>) -> Result<Self, Error> {
        let names = [a.as_ref(), b.as_ref()];
        let (file_a, file_b) = (ImageFile::read(names[0])?, ImageFile::read(names[1])?);
        let (a, b) = (&file_a.image, &file_b.image);
        if (a.width, a.height) != (b.width, b.height) {
            let [first, second] = [(names[0], a), (names[1], b)].map(|(name, image)| {
                format!("`{}` is {} x {}", name.display(), image.width, image.height)
            });
            return Err(Error::saying(format!("the images differ in size: {first}, and {second}")));
        }
        let transfers = [file_a.transfer_beside(&file_b), file_b.transfer_beside(&file_a)];
        let keeps_encoding = transfers[0] == transfers[1] && a.is_float() == b.is_float();
        let ((stored_a, shown_a), (stored_b, shown_b)) = rayon::join(
            || planes(a, transfers[0], keeps_encoding),
            || planes(b, transfers[1], keeps_encoding),
        );
        let gaps = |channel: usize| {
            stored_a[channel]
                .values
                .iter()
                .zip(&stored_b[channel].values)
                .map(|(&a, &b)| f64::from(a) - f64::from(b))
        };
        let rmse = ((0..3).flat_map(gaps).map(|gap| gap * gap).sum::<f64>()
            / (3 * a.width * a.height) as f64)
            .sqrt();
        let perceived = |shown: &Planes| {
            Perceived::of(&shown.each_ref().map(|plane| plane.map(srgb_to_linear)))
        };
        let (flip, ssim) = rayon::join(
            || perceived(&shown_a).flip(&perceived(&shown_b)),
            || ssim(&shown_a, &shown_b),
        );
        Ok(Self {
            rmse,
            psnr: psnr(rmse),
            ssim,
            flip: flip.mean(),
            hdr_flip: (a.is_float() && b.is_float()).then(|| {
                let light = |stored: &[Plane; 4]| [0, 1, 2].map(|k| stored[k].clone());
                HdrReference::new(light(&stored_a)).flip(&light(&stored_b)).mean()
            }),
            max: (0..4).flat_map(gaps).map(f64::abs).fold(0.0, f64::max),
            map: heat_map(a.width, flip.values.into_iter()),
        })
    }

    /// The [map](Self::map) with its scale in the bottom right corner, if it is large enough.
    pub fn map_with_scale(&self) -> Image {
        with_scale(self.map.clone(), "1 FLIP")
    }
}

/// An image, and the transfer function that its file declares.
struct ImageFile {
    image: Arc<texture::Image>,
    transfer: Option<TransferFunction>,
}

impl ImageFile {
    fn read(path: &Path) -> Result<Self, Error> {
        let bytes = paths::read(path)?;
        let image = Arc::new(picture::decode_file(path, &bytes, true)?);
        Ok(Self { image, transfer: TransferFunction::declared_by(&bytes) })
    }

    /// The file's transfer function when it is compared with another. Integers that declare none
    /// are taken to be like the other file's, so that a linear PPM equals the linear PNG.
    fn transfer_beside(&self, other: &Self) -> TransferFunction {
        if self.image.is_float() {
            TransferFunction::LINEAR
        } else {
            self.transfer.or(other.transfer).unwrap_or(TransferFunction::Srgb)
        }
    }
}

/// Splits an image into the four channels that RMSE and `max` compare, and the three sRGB channels
/// as displayed. Unless `keeps_encoding` is set, the former also hold the displayed colours.
fn planes(
    image: &Arc<texture::Image>,
    transfer: TransferFunction,
    keeps_encoding: bool,
) -> ([Plane; 4], Planes) {
    // Premultiplied floats are the light over black already. Premultiplied integers are not,
    // because it is their encoded values that were multiplied.
    let image = if image.is_float() { image } else { image.with_straight_alpha() };
    let channel = |index: usize| {
        let value = |place: usize| {
            let texel = image.texel(place % image.width, place / image.width, Encoding::Linear);
            match texel[index] {
                value if index == 3 || image.is_premultiplied || texel.w == 1.0 => value,
                value => transfer.encode(transfer.decode(value) * texel.w),
            }
        };
        Plane { width: image.width, values: (0..image.width * image.height).map(value).collect() }
    };
    let mut stored = [0, 1, 2, 3].map(channel);
    let displayed = |value: f32| match transfer {
        TransferFunction::Srgb => value,
        TransferFunction::Gamma(_) => linear_to_srgb(transfer.decode(value).clamp(0.0, 1.0)),
    };
    let shown = [0, 1, 2].map(|index| stored[index].map(displayed));
    if !keeps_encoding {
        stored[..3].clone_from_slice(&shown);
    }
    (stored, shown)
}
