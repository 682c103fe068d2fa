//! The mip-map: copies of an image, each half as wide and high as the last, down to one texel.

use super::image::{premultiplied, unpremultiplied};
use super::{Encoding, Image, Rgba, Texels};
use crate::math::linear_to_srgb;
use rayon::prelude::*;

impl Image {
    /// The mip-map's levels from 1 up; the image itself is level 0. The levels are made on first
    /// use, and then shared. With `by_alpha`, each colour is weighted by its alpha.
    #[inline]
    pub(super) fn mipmap(&self, encoding: Encoding, by_alpha: bool) -> &[Image] {
        let levels = &self.mipmaps[encoding as usize][usize::from(by_alpha)];
        levels.get().unwrap_or_else(|| {
            // The levels are not made within `get_or_init`. A thread that waits for rayon's other
            // threads runs other tasks meanwhile, and one of those could wait for this same cell.
            let made = self.levels(encoding, by_alpha);
            levels.get_or_init(|| made)
        })
    }

    #[cold]
    fn levels(&self, encoding: Encoding, by_alpha: bool) -> Vec<Image> {
        let halved = |level: &Image| level.halved(encoding, by_alpha);
        std::iter::successors(halved(self), halved).collect()
    }

    fn halved(&self, encoding: Encoding, by_alpha: bool) -> Option<Image> {
        if self.width == 1 && self.height == 1 {
            return None;
        }
        let size = [self.width, self.height].map(|side| (side / 2).max(1));
        // Average linear light, not sRGB codes: black and white must blend to 0.5, not to 0.21.
        let encode = |value: f32, is_alpha: bool| match encoding {
            Encoding::Srgb if !is_alpha => linear_to_srgb(value),
            _ => value,
        };
        let texels = match self.texels {
            Texels::U8(_) => Texels::U8(
                self.shrunk(size, encoding, by_alpha, |x, a| (encode(x, a) * 255.0 + 0.5) as u8),
            ),
            Texels::U16(_) => Texels::U16(
                self.shrunk(size, encoding, by_alpha, |x, a| (encode(x, a) * 65535.0 + 0.5) as u16),
            ),
            Texels::F32(_) => Texels::F32(self.shrunk(size, encoding, by_alpha, |x, _| x)),
        };
        Some(Image::new(size[0], size[1], self.channels, texels))
    }

    /// Each new texel is the mean of the area that it covers, which at odd sizes includes parts
    /// of texels.
    fn shrunk<T>(
        &self,
        [width, height]: [usize; 2],
        encoding: Encoding,
        by_alpha: bool,
        store: impl Fn(f32, bool) -> T + Sync,
    ) -> Vec<T>
    where
        T: Copy + Default + Send,
    {
        let kept: &[usize] = [&[0][..], &[0, 3], &[0, 1, 2], &[0, 1, 2, 3]][self.channels - 1];
        let mut texels = vec![T::default(); width * height * self.channels];
        texels.par_chunks_mut(width * self.channels).enumerate().for_each(|(y, row)| {
            for (x, texel) in row.chunks_mut(self.channels).enumerate() {
                let mut mean = Rgba::zeros();
                for (row, row_share) in covered(y, height, self.height) {
                    for (column, column_share) in covered(x, width, self.width) {
                        let texel = self.texel(column, row, encoding);
                        mean += if by_alpha { premultiplied(texel) } else { texel }
                            * (row_share * column_share);
                    }
                }
                let mean = if by_alpha { unpremultiplied(mean) } else { mean };
                for (stored, &channel) in texel.iter_mut().zip(kept) {
                    *stored = store(mean[channel], channel == 3);
                }
            }
        });
        texels
    }
}

/// The old texels under texel `index` of a row that shrinks from `old` to `new` texels, each with
/// the fraction of the new texel that it covers.
fn covered(index: usize, new: usize, old: usize) -> impl Iterator<Item = (usize, f32)> {
    let (from, to) = (index * old, (index + 1) * old);
    (from / new..to.div_ceil(new)).map(move |texel| {
        let overlap = to.min((texel + 1) * new) - from.max(texel * new);
        (texel, overlap as f32 / old as f32)
    })
}
