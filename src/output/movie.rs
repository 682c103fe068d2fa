//! Assembles a looping GIF or APNG from PNG frames that all have the same size and pixel format.

use super::encode::declare_encoding;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame};
use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

/// The speed setting for choosing a GIF's palette, from 1 (best colours) to 30 (fastest).
const PALETTE_SPEED: i32 = 10;

#[derive(Clone, Copy)]
pub(crate) enum Movie {
    Gif,
    Apng,
}

impl Movie {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gif" => Some(Self::Gif),
            "apng" => Some(Self::Apng),
            _ => None,
        }
    }

    /// Writes the movie. It stops with an error if `stop` is set.
    pub fn write(
        self,
        frames: &[PathBuf],
        fps: f64,
        stop: &AtomicBool,
        out: impl Write,
    ) -> io::Result<()> {
        let go_on =
            || if stop.load(Ordering::Relaxed) { Err(io::Error::other("stopped")) } else { Ok(()) };
        match self {
            Self::Gif => write_gif(frames, fps, go_on, out).map_err(io::Error::other),
            Self::Apng => write_apng(frames, fps, go_on, out),
        }
    }
}

/// Writes a GIF. Its delays are whole hundredths of a second, so they vary from frame to frame to
/// give the right rate on average. No delay is below 2, because browsers play shorter ones slowly.
fn write_gif(
    frames: &[PathBuf],
    fps: f64,
    go_on: impl Fn() -> io::Result<()>,
    out: impl Write,
) -> image::ImageResult<()> {
    let mut encoder = GifEncoder::new_with_speed(out, PALETTE_SPEED);
    encoder.set_repeat(Repeat::Infinite)?;
    let start = |index: usize| (100.0 * index as f64 / fps).round();
    for (index, file) in frames.iter().enumerate() {
        go_on()?;
        let mut pixels = image::open(file)?.into_rgba8();
        pixels.pixels_mut().for_each(|pixel| pixel[3] = if pixel[3] < 128 { 0 } else { 255 });
        let hundredths = (start(index + 1) - start(index)).clamp(2.0, 65535.0) as u32;
        encoder.encode_frame(Frame::from_parts(
            pixels,
            0,
            0,
            Delay::from_numer_denom_ms(10 * hundredths, 1),
        ))?;
    }
    Ok(())
}

fn write_apng(
    frames: &[PathBuf],
    fps: f64,
    go_on: impl Fn() -> io::Result<()>,
    out: impl Write,
) -> io::Result<()> {
    let open = |file: &PathBuf| png::Decoder::new(BufReader::new(File::open(file)?)).read_info();
    let read = |file: &PathBuf| {
        let mut reader = open(file)?;
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
        io::Result::Ok((reader.next_frame(&mut bytes)?, bytes))
    };
    let (kind, _) = read(&frames[0])?;
    let mut encoder = png::Encoder::new(out, kind.width, kind.height);
    encoder.set_color(kind.color_type);
    encoder.set_depth(kind.bit_depth);
    let is_linear = open(&frames[0])?.info().gamma() == Some(png::ScaledFloat::new(1.0));
    declare_encoding(&mut encoder, is_linear);
    encoder.set_animated(frames.len() as u32, 0)?;
    // The delay is a ratio of two 16-bit numbers.
    let seconds = (60_000.0 / fps.max(1.0)).floor();
    encoder.set_frame_delay(seconds as u16, (seconds * fps).round().max(1.0) as u16)?;
    let mut writer = encoder.write_header()?;
    for file in frames {
        go_on()?;
        writer.write_image_data(&read(file)?.1)?;
    }
    Ok(writer.finish()?)
}
