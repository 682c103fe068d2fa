//! Reads a user's sample points, from text in columns or from a NumPy array.

mod columns;
mod npy;
mod rows;
mod table;

use super::{Assets, text};
use crate::error::{Diagnostic, Error};
use crate::sampling::pattern::file::OwnPoints;
use crate::sampling::{PointSets, Randomization, SamplerKind};
use std::path::Path;

pub(super) fn read(bytes: &[u8]) -> Result<PointSets, Diagnostic> {
    if bytes.starts_with(npy::MAGIC) {
        return npy::read(bytes);
    }
    let unknown =
        |cause| Diagnostic::error(cause).hint("give CSV, plain columns or one .npy array");
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(unknown("this is an archive, such as .npz or .xlsx"));
    }
    columns::read(
        &text::decode(bytes).map_err(|_| unknown("this is neither text nor a NumPy array"))?,
    )
}

impl SamplerKind {
    /// A sampler of your own points, from CSV, plain columns or a NumPy `.npy` array. The file may
    /// hold several sets, and more than two dimensions. Without a `randomization`, a single set is
    /// shifted in each pixel, and several sets are used as they are. The sampler's name is `file:`
    /// and the path.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or a coordinate is out of range.
    pub fn from_file(
        path: impl AsRef<Path>,
        randomization: Option<Randomization>,
    ) -> Result<Self, Error> {
        let (path, mut assets) = (path.as_ref(), Assets::default());
        Ok(Self::of_points(OwnPoints::new(path, &*assets.sample_points(path)?, randomization)?))
    }
}
