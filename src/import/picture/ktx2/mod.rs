//! KTX2, the container of glTF's compressed textures. Only the largest mip-map level is read.
//!
//! Basis Universal has two encodings, both in blocks of 4 x 4 texels. ETC1S is small, and is always
//! compressed further by BasisLZ. UASTC takes 16 bytes a block, and may be compressed by Zstandard.

mod basis;
mod channels;
mod header;
mod supercompression;

use super::raster::Raster;
use crate::texture::Texels;
use channels::{Channels, Swizzle};
use header::Header;

pub(super) fn read(bytes: &[u8]) -> Result<Raster, String> {
    let header = Header::read(bytes)?;
    // The format is one of Vulkan's, whose linear and sRGB variants have different numbers. It is 0
    // for the encodings that Vulkan does not know.
    let (rgba, channels) = match header.format {
        0 => basis::transcode(bytes, &header)?,
        9 | 15 => (plain(&header, &[0])?, Channels::Grey),
        16 | 22 => (plain(&header, &[0, 1])?, Channels::RedGreen),
        23 | 29 => (plain(&header, &[0, 1, 2])?, Channels::Rgb),
        30 | 36 => (plain(&header, &[2, 1, 0])?, Channels::Rgb),
        37 | 43 => (plain(&header, &[0, 1, 2, 3])?, Channels::Rgba),
        44 | 50 => (plain(&header, &[2, 1, 0, 3])?, Channels::Rgba),
        other => return Err(unsupported(&format!("{} (Vulkan format {other})", family(other)))),
    };
    let swizzle = Swizzle::new(channels, header.value("KTXswizzle"))?;
    Ok(Raster {
        orientation: header.orientation(),
        is_premultiplied: header.is_premultiplied,
        ..Raster::new(header.size, swizzle.channels(), Texels::U8(swizzle.apply(rgba)))
    })
}

/// Spreads texels of 8-bit values into RGBA. `order` gives the channel of each stored byte.
fn plain(header: &Header, order: &[usize]) -> Result<Vec<u8>, String> {
    let level = supercompression::decompress(header, order.len())?;
    let mut rgba = header.size.zeros(4)?;
    for (texel, stored) in rgba.chunks_mut(4).zip(level.chunks(order.len())) {
        order.iter().zip(stored).for_each(|(&channel, &value)| texel[channel] = value);
    }
    Ok(rgba)
}

/// The name of the group of Vulkan formats that a number belongs to.
fn family(format: u32) -> &'static str {
    match format {
        1..=8 | 58..=69 | 122 | 123 => "packed texels",
        9..=57 => "8-bit texels of a special kind",
        70..=97 => "16-bit texels",
        98..=109 => "32-bit texels",
        131..=146 => "BCn blocks",
        147..=156 => "ETC2 or EAC blocks",
        157..=184 => "ASTC blocks",
        1_000_066_000..=1_000_066_013 => "HDR ASTC or UASTC blocks",
        _ => "texels of an unknown kind",
    }
}

fn unsupported(content: &str) -> String {
    format!("it holds {content}, and KTX2 is read only with ETC1S, UASTC or plain 8-bit texels")
}
