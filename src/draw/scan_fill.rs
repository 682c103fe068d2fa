//! Filling a polygon row by row. The sides that cross a row are sorted by x, and the pixels between
//! the first and the second crossing are inside, as are those between the third and the fourth.
//!
//! A pixel exactly on the outline is filled only if the polygon lies towards greater x from it, or
//! on a level side towards greater y. Polygons that share a side therefore neither overlap nor
//! leave a gap. In an image y runs downward, and so this is known as the top-left rule.

use super::Point2;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::ops::Range;

/// A side of a polygon, directed towards greater y.
#[derive(Clone)]
pub(crate) struct Edge {
    pub low: Point2,
    pub high: Point2,
    /// The rows that it crosses. It owns its lower end, and not its upper one.
    pub rows: Range<i32>,
    /// Where it crosses the current row, while it is active in an [`EdgeTable`].
    pub x: f64,
    /// The index of its polygon, for a table that holds several.
    pub polygon: usize,
}

/// The first pixel at or after a coordinate, which is its ceiling. On many processors `ceil` is a
/// call into a library, and this is quicker.
pub(crate) fn first_pixel(coordinate: f64) -> i32 {
    let truncated = coordinate as i32;
    truncated.saturating_add((f64::from(truncated) < coordinate).into())
}

impl Edge {
    pub fn new([a, b]: [Point2; 2], polygon: usize) -> Self {
        let (low, high) = if a.y <= b.y { (a, b) } else { (b, a) };
        Self { low, high, rows: first_pixel(low.y)..first_pixel(high.y), x: low.x, polygon }
    }

    /// The x at which its line has this y. By hand one adds dx/dy for each row. Starting afresh
    /// from the lower end gives the same, and keeps rounding errors from adding up.
    pub fn x_at(&self, y: f64) -> f64 {
        self.low.x + (y - self.low.y) * (self.high.x - self.low.x) / (self.high.y - self.low.y)
    }
}

/// The edges that lie ahead, and the active edges, which cross the current row.
pub(crate) struct EdgeTable {
    /// Sorted so that the next to become active is the last.
    waiting: SmallVec<[Edge; 4]>,
    active: SmallVec<[Edge; 4]>,
}

impl EdgeTable {
    /// Makes the table. Edges that cross no row, such as level ones, are left out.
    pub fn new(edges: impl Iterator<Item = Edge>) -> Self {
        let mut waiting = SmallVec::from_iter(edges.filter(|edge| !edge.rows.is_empty()));
        waiting.sort_by_key(|edge: &Edge| Reverse(edge.rows.start));
        Self { waiting, active: SmallVec::new() }
    }

    /// The rows that the waiting edges cross.
    pub fn rows(&self) -> Range<i32> {
        let end = self.waiting.iter().map(|edge| edge.rows.end).max().unwrap_or(0);
        self.waiting.last().map_or(0, |edge| edge.rows.start)..end
    }

    /// Moves on to row `y`, and returns its active edges from left to right.
    pub fn advance(&mut self, y: i32) -> &[Edge] {
        while self.waiting.last().is_some_and(|edge| edge.rows.start <= y) {
            self.active.extend(self.waiting.pop());
        }
        self.active.retain(|edge| y < edge.rows.end);
        self.active.iter_mut().for_each(|edge| edge.x = edge.x_at(y.into()));
        // The order seldom changes from one row to the next, so this sort has little to do.
        self.active.sort_by(|a, b| a.x.total_cmp(&b.x));
        &self.active
    }

    /// The memory that the table takes.
    pub fn bytes(&self) -> usize {
        (self.waiting.capacity() + self.active.capacity()) * size_of::<Edge>()
    }
}

/// Fills the polygon with these sides. `fill` receives each span as its row and its columns, with
/// the two edges that it lies between. A span between edges that are close together may be empty.
pub(crate) fn fill(
    sides: impl Iterator<Item = [Point2; 2]>,
    mut fill: impl FnMut(i32, Range<i32>, &[Edge; 2]),
) {
    let mut table = EdgeTable::new(sides.map(|side| Edge::new(side, 0)));
    for y in table.rows() {
        for pair @ [left, right] in table.advance(y).as_chunks().0 {
            fill(y, first_pixel(left.x)..first_pixel(right.x), pair);
        }
    }
}
