//! Checks the size that a file claims, before any memory is allocated for it.

use crate::limits;

/// An image of up to this many pixels needs so little memory that its decoder may simply try.
const FEW_PIXELS: usize = 1 << 24;
/// The same for the bytes of its samples: four for each of those pixels.
const FEW_BYTES: usize = 4 * FEW_PIXELS;

/// The most bytes that one byte of Deflate data can stand for: a run of 258 takes two bits.
pub(super) const DEFLATE_RATIO: usize = 1032;

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub width: usize,
    pub height: usize,
}

impl Size {
    /// A size that is within the limits, and is not empty.
    pub fn new(width: usize, height: usize) -> Result<Self, String> {
        if width == 0 || height == 0 {
            Err("it has no pixels".to_owned())
        } else if width.max(height) > limits::IMAGE_SIDE as usize
            || (width * height) as u64 > limits::IMAGE_PIXELS
        {
            Err(format!(
                "it is {width} x {height}, and the limits are {} a side and {} pixels",
                limits::IMAGE_SIDE,
                limits::IMAGE_PIXELS
            ))
        } else {
            Ok(Self { width, height })
        }
    }

    pub fn pixels(self) -> usize {
        self.width * self.height
    }

    /// Checks that a file is long enough for the pixels, given the most pixels that its kind of
    /// compression can encode in one byte.
    pub fn check_length(self, length: usize, most_in_a_byte: usize) -> Result<(), String> {
        let fits = self.pixels() <= length.saturating_mul(most_in_a_byte).max(FEW_PIXELS);
        if fits { Ok(()) } else { Err(self.cannot_fit(length)) }
    }

    /// Checks the same of the bytes that the pixels decompress to, given the best ratio of the
    /// compression. It is needed where a pixel can have any number of channels.
    pub fn check_bytes(self, bytes: usize, length: usize, best_ratio: usize) -> Result<(), String> {
        let fits = bytes <= length.saturating_mul(best_ratio).max(FEW_BYTES);
        if fits { Ok(()) } else { Err(self.cannot_fit(length)) }
    }

    /// Tries an allocation that a decoder is about to make. A lack of memory then gives an error
    /// message, where the decoder would abort the process.
    pub fn check_memory(self, bytes_per_pixel: usize) -> Result<(), String> {
        Vec::<u8>::new()
            .try_reserve_exact(self.pixels().saturating_mul(bytes_per_pixel))
            .map_err(|_| self.out_of_memory())
    }

    /// Allocates zeros for every channel of every pixel. The system commits the memory only as it
    /// is written, so a file that turns out to be damaged costs little.
    pub fn zeros<T: bytemuck::Zeroable>(self, channels: usize) -> Result<Vec<T>, String> {
        bytemuck::allocation::try_zeroed_vec(self.pixels() * channels)
            .map_err(|()| self.out_of_memory())
    }

    fn cannot_fit(self, length: usize) -> String {
        let Self { width, height } = self;
        format!("it claims {width} x {height} pixels, which cannot fit in its {length} bytes")
    }

    fn out_of_memory(self) -> String {
        format!("there is not enough memory for {} x {} pixels", self.width, self.height)
    }
}
