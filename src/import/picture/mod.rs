//! Image files, recognised by their content.
//!
//! A format's reader returns a [`Raster`], which holds the pixels in the order of the file.

mod common;
mod exr;
mod jpeg;
mod ktx2;
mod radiance;
mod raster;
mod size;
mod tiff;
mod transfer;

pub(crate) use jpeg::is_cut_jpeg;
pub(crate) use transfer::TransferFunction;

use super::panic;
use crate::error::Diagnostic;
use crate::texture::Image;
use raster::Raster;
use std::path::Path;

/// Decodes an image file. If `is_turned` is set, the image's orientation tag is applied.
pub(crate) fn decode(bytes: &[u8], is_turned: bool) -> Result<Image, String> {
    let raster = panic::contained(|| read(bytes))?;
    Ok(if is_turned { raster.upright() } else { raster }.into_image())
}

/// Like [`decode`], with an error that names the file which the bytes came from.
pub(crate) fn decode_file(path: &Path, bytes: &[u8], is_turned: bool) -> Result<Image, Diagnostic> {
    decode(bytes, is_turned).map_err(|cause| {
        Diagnostic::error(format!("cannot read the image `{}`: {cause}", path.display()))
    })
}

fn read(bytes: &[u8]) -> Result<Raster, String> {
    match bytes {
        [0x76, 0x2f, 0x31, 0x01, ..] => exr::read(bytes),
        [0xab, b'K', b'T', b'X', ..] => ktx2::read(bytes),
        [b'#', b'?', ..] => radiance::read(bytes),
        // The letters give the byte order. The version is 42 for TIFF and 43 for BigTIFF.
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::read(bytes),
        _ => common::read(bytes),
    }
}
