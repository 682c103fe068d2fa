//! The classic discrete kernels: render at 3, 5 or 7 times the size, and average with the outer
//! product of 1 2 1, of 1 2 3 2 1 or of 1 2 3 4 3 2 1. With 9, 25 or 49 `regular` samples these
//! filters do exactly that. Any other sample takes the weight of the cell that it falls in.
//!
//! The larger two are often called Gaussian, but they are tent filters.

use super::{Filter, Kind};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[
    ("discrete3", |_| Arc::new(Discrete { cells: 3.0 })),
    ("discrete5", |_| Arc::new(Discrete { cells: 5.0 })),
    ("discrete7", |_| Arc::new(Discrete { cells: 7.0 })),
];

struct Discrete {
    /// The number of cells along one side of the pixel.
    cells: f32,
}

impl Filter for Discrete {
    fn radius(&self) -> f32 {
        0.5
    }

    fn weight(&self, x: f32, y: f32) -> f32 {
        let peak = (self.cells + 1.0) / 2.0;
        let tent = |x: f32| {
            if x.abs() <= 0.5 { (peak - (x * self.cells).abs().round()).max(1.0) } else { 0.0 }
        };
        tent(x) * tent(y)
    }
}

pub(crate) fn is_discrete(name: &str) -> bool {
    KINDS.iter().any(|(own, _)| *own == name)
}
