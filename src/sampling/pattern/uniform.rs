//! Uniform sampling: independent random points. They never alias, but they clump and leave gaps, so
//! the error falls only as 1/√N.

use super::{Kind, Pattern, Pixel, pixel_key};
use crate::math::{hash, unit_square};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("uniform", |count, seed| Arc::new(Uniform { count, seed }))];

#[derive(Clone, Copy)]
pub(crate) struct Uniform {
    pub count: u32,
    pub seed: u64,
}

impl Pattern for Uniform {
    fn count(&self) -> u32 {
        self.count
    }

    #[inline(always)]
    fn point(&self, pixel: Pixel, index: u32) -> [f32; 2] {
        unit_square(hash(pixel_key(self.seed, pixel), index.into()))
    }
}
