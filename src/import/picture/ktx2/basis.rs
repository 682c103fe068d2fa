//! Checks a Basis Universal texture, and has the `basisu` crate decode it.

use super::channels::Channels;
use super::header::{Header, Supercompression, section};
use super::supercompression::check_level;
use super::unsupported;
use basisu::{DecodeFlags, TargetFormat, Transcoder};

/// The colour models of the two encodings.
const ETC1S: u8 = 163;
const UASTC: u8 = 166;

/// Returns the texels as RGBA, and which of those channels hold what.
pub(super) fn transcode(bytes: &[u8], header: &Header) -> Result<(Vec<u8>, Channels), String> {
    let (name, channels) = match header.color_model {
        ETC1S => ("ETC1S", check_etc1s(header)?),
        UASTC => ("UASTC", check_uastc(header)?),
        167 | 168 => return Err(unsupported("HDR UASTC blocks")),
        169 => return Err(unsupported("XUASTC blocks")),
        other => return Err(unsupported(&format!("texels of colour model {other}"))),
    };
    // The decoder holds four bytes of RGBA for each texel, and at most one more of its blocks.
    header.size.check_memory(5)?;
    let rgba = Transcoder::new(bytes)
        .and_then(|texture| texture.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE))
        .map_err(|cause| match cause {
            basisu::Error::VideoRequiresState => "it is a video, and not a single texture".into(),
            _ => format!("its {name} data is damaged"),
        })?;
    Ok((rgba, channels))
}

/// ETC1S has one slice of blocks for colour, and may have a second, grey one that decodes to alpha.
/// Runs of equal blocks can be of any length, so the file's length sets no bound on the size.
fn check_etc1s(header: &Header) -> Result<Channels, String> {
    if header.supercompression != Supercompression::BasisLz {
        return Err("its ETC1S blocks lack their BasisLZ supercompression".to_owned());
    }
    // The global data has a header of 20 bytes, and then five words for the largest level: flags,
    // and the offset and the length of each slice.
    let fields: &[u8; 40] = header.global_data.first_chunk().ok_or("it lacks its codebooks")?;
    let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|k| fields[at + k])).into();
    for at in [24, 32].into_iter().take(header.channel_ids.len()) {
        if section(header.level, word(at), word(at + 4)).is_none_or(<[u8]>::is_empty) {
            return Err("one of its ETC1S slices is missing".to_owned());
        }
    }
    const RGB: u8 = 0;
    const RRR: u8 = 3;
    const GGG: u8 = 4;
    const AAA: u8 = 15;
    match header.channel_ids[..] {
        [RGB] => Ok(Channels::Rgb),
        [RRR] => Ok(Channels::Grey),
        [RGB | RRR, AAA] => Ok(Channels::Rgba),
        [RRR, GGG] => Ok(Channels::RedGreenInAlpha),
        _ => Err(unknown_channels(header)),
    }
}

fn check_uastc(header: &Header) -> Result<Channels, String> {
    let size = header.size;
    if header.supercompression == Supercompression::Zlib {
        return Err(
            "its UASTC blocks are compressed with zlib, and only Zstandard is read".to_owned()
        );
    }
    check_level(header, 16 * size.width.div_ceil(4) * size.height.div_ceil(4))?;
    const RGB: u8 = 0;
    const RGBA: u8 = 3;
    const RRR: u8 = 4;
    const RRRG: u8 = 5;
    const RG: u8 = 6;
    match header.channel_ids[..] {
        [RGB] => Ok(Channels::Rgb),
        [RGBA] => Ok(Channels::Rgba),
        [RRR] => Ok(Channels::Grey),
        [RRRG] => Ok(Channels::RedGreenInAlpha),
        [RG] => Ok(Channels::RedGreen),
        _ => Err(unknown_channels(header)),
    }
}

fn unknown_channels(header: &Header) -> String {
    let ids = &header.channel_ids[..header.channel_ids.len().min(4)];
    format!("its channels are of an unknown kind, {ids:?}")
}
