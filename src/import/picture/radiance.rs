//! Radiance HDR: lines of text, an empty line, a resolution line, and then the scanlines. A pixel
//! is three bytes that share an exponent in a fourth.

use super::raster::{Orientation, Raster};
use super::size::Size;
use crate::texture::Texels;
use image::{ImageDecoder, codecs::hdr::HdrDecoder};

/// The matrix from CIE XYZ to linear sRGB.
const XYZ_TO_RGB: [[f32; 3]; 3] =
    [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]];

pub(super) fn read(mut bytes: &[u8]) -> Result<Raster, String> {
    let is_xyz = read_header(&mut bytes)?;
    let (size, orientation) = resolution(&read_line(&mut bytes)?)?;
    // A scanline takes at least four bytes, however well it is compressed.
    size.check_length(bytes.len(), size.width.div_ceil(4))?;
    let mut values = read_scanlines(bytes, size)?;
    if is_xyz {
        for pixel in values.as_chunks_mut::<3>().0 {
            let [x, y, z] = *pixel;
            *pixel = XYZ_TO_RGB.map(|row| row[0] * x + row[1] * y + row[2] * z);
        }
    }
    // The order of the scanlines is part of the format, and not a tag that a caller may ignore.
    Ok(Raster { orientation, ..Raster::new(size, 3, Texels::F32(values)) }.upright())
}

/// Reads up to the empty line, and returns whether the pixels are XYZ rather than RGB.
fn read_header(bytes: &mut &[u8]) -> Result<bool, String> {
    let mut is_xyz = false;
    loop {
        let line = read_line(bytes)?;
        match line.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            Some(("FORMAT", "32-bit_rle_rgbe")) => is_xyz = false,
            Some(("FORMAT", "32-bit_rle_xyze")) => is_xyz = true,
            Some(("FORMAT", other)) => {
                let other: String = other.escape_debug().take(40).collect();
                return Err(format!("its Radiance format is `{other}`, and not RGBE or XYZE"));
            }
            _ if line.is_empty() => return Ok(is_xyz),
            _ => {}
        }
    }
}

fn read_line(bytes: &mut &[u8]) -> Result<String, String> {
    let end = memchr::memchr(b'\n', bytes).ok_or("it ends within its Radiance header")?;
    let line = String::from_utf8_lossy(&bytes[..end]).trim_end_matches('\r').to_owned();
    *bytes = &bytes[end + 1..];
    Ok(line)
}

/// Parses a resolution line. `-Y 480 +X 640` means 480 scanlines that step down, each of 640 pixels
/// that step to the right. Either sign may change, and the scanlines are columns if X comes first.
fn resolution(line: &str) -> Result<(Size, Orientation), String> {
    let wrong = || "its resolution line is not of the form `-Y 480 +X 640`".to_owned();
    let [across, count, along, length] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(wrong());
    };
    let transposes = match (across, along) {
        ("-Y" | "+Y", "-X" | "+X") => false,
        ("-X" | "+X", "-Y" | "+Y") => true,
        _ => return Err(wrong()),
    };
    let orientation = Orientation {
        transposes,
        flips_horizontally: [across, along].contains(&"-X"),
        flips_vertically: [across, along].contains(&"+Y"),
    };
    let number = |word: &str| word.parse().map_err(|_| wrong());
    Ok((Size::new(number(length)?, number(count)?)?, orientation))
}

/// The `image` crate decodes the scanlines. It accepts only the usual header, so it is given one.
fn read_scanlines(scanlines: &[u8], size: Size) -> Result<Vec<f32>, String> {
    let header = format!("#?RADIANCE\n\n-Y {} +X {}\n", size.height, size.width);
    let file = [header.as_bytes(), scanlines].concat();
    let mut values = size.zeros(3)?;
    HdrDecoder::new(&file[..])
        .and_then(|decoder| decoder.read_image(bytemuck::cast_slice_mut(&mut values)))
        .map_err(|cause| match cause {
            image::ImageError::IoError(_) => "it ends before its last scanline".to_owned(),
            cause => cause.to_string(),
        })?;
    Ok(values)
}
