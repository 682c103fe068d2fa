/// What lies beyond the edges of an image.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Wrap {
    /// The image again: u = −0.25 reads 0.75.
    Repeat,
    /// Its mirror image: u = −0.25 reads 0.25.
    Mirror,
    /// The texels at the edge.
    Clamp,
    /// One colour.
    Border,
}

impl Wrap {
    /// Maps a texel index, which may be out of range, into a row of `size` texels. Returns `None`
    /// where the border colour applies.
    ///
    /// Indices are wrapped rather than (u, v), so that interpolation blends across the edge.
    #[inline(always)]
    pub(super) fn texel(self, index: i64, size: usize) -> Option<usize> {
        let size = size as i64;
        let wrapped = match self {
            _ if (0..size).contains(&index) => index,
            Self::Repeat => index.rem_euclid(size),
            Self::Mirror => {
                let phase = index.rem_euclid(2 * size);
                phase.min(2 * size - 1 - phase)
            }
            Self::Clamp => index.clamp(0, size - 1),
            Self::Border => return None,
        };
        Some(wrapped as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mode_continues_a_row_of_three() {
        let row = |wrap: Wrap| {
            (-4..6).map(|i| wrap.texel(i, 3).map_or('-', |t| b"abc"[t] as char)).collect::<String>()
        };
        assert_eq!(row(Wrap::Repeat), "cabcabcabc");
        assert_eq!(row(Wrap::Mirror), "ccbaabccba");
        assert_eq!(row(Wrap::Clamp), "aaaaabcccc");
        assert_eq!(row(Wrap::Border), "----abc---");
    }
}
