//! Sets of points as a user's file gives them.

use crate::error::Diagnostic;

/// The most points that a file may hold, and the most coordinates that a point may have.
pub(crate) const MOST_POINTS: usize = 1 << 22;
pub(crate) const MOST_DIMENSIONS: usize = 64;
/// Sets count as realisations of one pattern if their sizes differ by at most this factor.
pub(crate) const ALIKE: f64 = 1.25;

/// One or more sets of points, which are independent realisations of one pattern.
#[derive(Clone)]
pub(crate) struct PointSets {
    /// The number of coordinates of a point. It is at least 2.
    pub dimensions: usize,
    /// Each set's coordinates, point after point. No set is empty. A coordinate after the second is
    /// not a number if the file lacks it.
    pub sets: Vec<Vec<f64>>,
}

impl PointSets {
    /// The error for a coordinate that is missing or out of range, given by its three indices.
    pub fn out_of_range(&self, set: usize, point: usize, axis: usize) -> Diagnostic {
        let value = self.sets[set][point * self.dimensions + axis];
        let found = if value.is_nan() { "no number".to_owned() } else { format!("{value:?}") };
        Diagnostic::error(format!(
            "{} has {found} in dimension {}",
            self.name_of(set, point),
            axis + 1
        ))
        .hint("a sample's coordinates run from 0 to 1")
    }

    /// Names a point for a message, by the indices of its set and of the point within that set.
    pub fn name_of(&self, set: usize, point: usize) -> String {
        match self.sets.len() {
            1 => format!("point {}", point + 1),
            _ => format!("point {} of set {}", point + 1, set + 1),
        }
    }
}
