//! What the visibility algorithms paint into. It holds a facet's index for each sample, and no
//! colour yet.

use super::Polygon;
use std::ops::Range;

pub(crate) struct FrameBuffer {
    pub width: i32,
    pub height: i32,
    /// The facet that each sample sees, row by row from the top.
    facets: Vec<u32>,
    /// The number of times that a sample has been painted.
    pub writes: u64,
}

impl FrameBuffer {
    /// What a sample holds where it sees the background.
    pub const NO_FACET: u32 = u32::MAX;

    pub fn new([width, height]: [i32; 2]) -> Self {
        let facets = vec![Self::NO_FACET; width as usize * height as usize];
        Self { width, height, facets, writes: 0 }
    }

    pub fn row(&self, y: i32) -> &[u32] {
        &self.facets[y as usize * self.width as usize..][..self.width as usize]
    }

    /// The facet that a sample sees. There is none in the background, or off the screen.
    pub fn facet_at(&self, x: i32, y: i32) -> Option<usize> {
        let is_on_screen = (0..self.width).contains(&x) && (0..self.height).contains(&y);
        let facet = is_on_screen.then(|| self.row(y)[x as usize])?;
        (facet != Self::NO_FACET).then_some(facet as usize)
    }

    /// The number of samples that see a facet.
    pub fn covered(&self) -> u64 {
        self.facets.iter().filter(|&&facet| facet != Self::NO_FACET).count() as u64
    }

    /// Paints some columns of a row.
    pub fn paint_span(&mut self, y: i32, columns: Range<i32>, facet: u32) {
        if !columns.is_empty() {
            let start = y as usize * self.width as usize + columns.start as usize;
            self.facets[start..][..columns.len()].fill(facet);
            self.writes += columns.len() as u64;
        }
    }

    /// Paints a whole polygon over what is there. Returns the steps that this took: one for each
    /// row and one for each sample.
    pub fn paint(&mut self, polygon: &Polygon) -> usize {
        let mut steps = 0;
        polygon.for_each_span(|y, columns| {
            steps += 1 + columns.len();
            self.paint_span(y, columns, polygon.facet);
        });
        steps
    }
}
