//! The bookkeeping of a visibility algorithm: what it has cost, when it must give up, and who is
//! watching it. None of this changes a picture.

use super::{FrameBuffer, Square};
use crate::limits;
use crate::math::Vector64;
use std::ops::Range;

/// What an algorithm has done so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    /// All its basic steps: depth tests, other tests of a polygon or an edge, and samples painted.
    pub steps: u64,
    /// The comparisons of two depths, or of a polygon with a plane.
    pub depth_tests: u64,
    pub splits: u64,
    /// The most memory that it has needed at once, besides its input and the frame buffer.
    pub bytes: usize,
}

/// Why an algorithm has given up.
#[derive(Clone, Copy, Debug)]
pub(crate) enum OverBudget {
    Steps,
    Splits,
}

/// Receives a call for each step of an algorithm that a figure may want to show.
pub(crate) trait Observer {
    /// A polygon, a row or a square has been painted.
    fn painted(&mut self, _frame: &FrameBuffer) {}

    /// Some columns of a row have been dealt with as one span.
    fn span(&mut self, _row: i32, _columns: Range<i32>) {}

    /// A square has turned out simple enough to be drawn.
    fn square(&mut self, _square: Square) {}

    /// A polygon has been split along the line between these two points of the screen.
    fn cut(&mut self, _ends: [Vector64; 2]) {}
}

/// The observer that shows nothing.
impl Observer for () {}

pub(crate) struct Work<'a> {
    pub counts: Counts,
    /// The most steps that may be taken.
    pub budget: u64,
    pub observer: &'a mut dyn Observer,
}

impl Work<'_> {
    pub fn count_steps(&mut self, steps: usize) -> Result<(), OverBudget> {
        self.counts.steps += steps as u64;
        if self.counts.steps <= self.budget { Ok(()) } else { Err(OverBudget::Steps) }
    }

    pub fn count_depth_tests(&mut self, tests: usize) -> Result<(), OverBudget> {
        self.counts.depth_tests += tests as u64;
        self.count_steps(tests)
    }

    pub fn count_split(&mut self) -> Result<(), OverBudget> {
        self.counts.splits += 1;
        if self.counts.splits <= limits::SPLITS { Ok(()) } else { Err(OverBudget::Splits) }
    }

    /// Notes the memory that the algorithm is using now.
    pub fn count_bytes(&mut self, bytes: usize) {
        self.counts.bytes = self.counts.bytes.max(bytes);
    }
}
