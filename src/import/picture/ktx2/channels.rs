//! Makes an image's channels of the four that a KTX2 texel is decoded to.

/// The channels that a file holds, and where they are in a decoded texel.
#[derive(Clone, Copy)]
pub(super) enum Channels {
    Grey,
    RedGreen,
    /// Red, with green in the place of alpha, where it is compressed independently of red.
    RedGreenInAlpha,
    Rgb,
    Rgba,
}

/// Where one channel of the image comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Decoded(usize),
    Constant(u8),
    /// The z of a unit normal whose x is in red, and whose y is in this channel.
    NormalZ(usize),
}

/// The source of each channel of the image.
pub(super) struct Swizzle(Vec<Source>);

impl Swizzle {
    /// `letters` is the value of the key `KTXswizzle`. For each of red, green, blue and alpha, it
    /// names one of the file's channels, or a constant.
    pub fn new(channels: Channels, letters: Option<&[u8]>) -> Result<Self, String> {
        use Source::{Constant, Decoded, NormalZ};
        const OPAQUE: Source = Constant(255);
        let [red, green, blue, alpha] = match channels {
            Channels::Grey => [Decoded(0), Decoded(0), Decoded(0), OPAQUE],
            Channels::RedGreen => [Decoded(0), Decoded(1), NormalZ(1), OPAQUE],
            Channels::RedGreenInAlpha => [Decoded(0), Decoded(3), NormalZ(3), OPAQUE],
            Channels::Rgb => [Decoded(0), Decoded(1), Decoded(2), OPAQUE],
            Channels::Rgba => [Decoded(0), Decoded(1), Decoded(2), Decoded(3)],
        };
        let source = |letter: &u8| match letter {
            b'r' => Some(red),
            b'g' => Some(green),
            b'b' => Some(blue),
            b'a' => Some(alpha),
            b'0' => Some(Constant(0)),
            b'1' => Some(OPAQUE),
            _ => None,
        };
        let letters = match (letters, blue) {
            // For two channels, `rg01` only repeats what a graphics card does without a swizzle.
            (None, _) | (Some(b"rg01"), NormalZ(_)) => b"rgba",
            (Some(letters), _) => letters,
        };
        let sources: Option<Vec<_>> = letters.iter().map(source).collect();
        let Some(&[red, green, blue, alpha]) = sources.as_deref() else {
            return Err("its `KTXswizzle` is not four letters from `rgba01`".to_owned());
        };
        let mut kept = if red == green && red == blue { vec![red] } else { vec![red, green, blue] };
        kept.extend((alpha != OPAQUE).then_some(alpha));
        Ok(Self(kept))
    }

    pub fn channels(&self) -> usize {
        self.0.len()
    }

    /// Converts RGBA texels. No texel grows, so this is done in place.
    pub fn apply(&self, mut values: Vec<u8>) -> Vec<u8> {
        let texels = values.len() / 4;
        for index in 0..texels {
            let decoded = values.as_chunks::<4>().0[index];
            for (value, source) in values[index * self.channels()..].iter_mut().zip(&self.0) {
                *value = match *source {
                    Source::Decoded(channel) => decoded[channel],
                    Source::Constant(constant) => constant,
                    Source::NormalZ(y) => normal_z(decoded[0], decoded[y]),
                };
            }
        }
        values.truncate(texels * self.channels());
        values.shrink_to_fit();
        values
    }
}

/// `z = √(1 − x² − y²)`, where the code 128 stands for 0 and 255 for 1.
fn normal_z(x: u8, y: u8) -> u8 {
    let [x, y] = [x, y].map(|code| (f32::from(code) - 128.0) / 127.0);
    (128.0 + 127.0 * (1.0 - x * x - y * y).max(0.0).sqrt()).round() as u8
}
