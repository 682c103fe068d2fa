//! One ray's walk, taken again in the textbook way and counted. In a bundle the rays share their
//! tests, so there none has a count of its own.

use super::query::{Nearest, Obstacles, Query, Record};
use super::scalar::{WalkObserver, walk};
use super::{Accel, Bundle, Hit};
use crate::math::Ray;

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Cost {
    pub boxes: u32,
    pub primitives: u32,
}

#[derive(Default)]
struct Counts {
    cost: Cost,
    /// The first opaque primitive that the walk came upon.
    blocker: Option<Record>,
}

impl WalkObserver for Counts {
    fn tested(&mut self, boxes: u32, primitives: u32) {
        self.cost.boxes += boxes;
        self.cost.primitives += primitives;
    }

    fn met(&mut self, record: Record, is_opaque: bool) {
        self.blocker = self.blocker.or(is_opaque.then_some(record));
    }
}

impl Accel {
    /// What it takes to find what a ray meets first.
    pub fn cost(&self, ray: &Ray) -> Cost {
        self.count(ray, f32::INFINITY, Nearest::start).0.cost
    }

    /// What it takes to trace a shadow ray, what stops it, and else what it passes through.
    pub fn obstacles(&self, ray: &Ray, limit: f32) -> (Cost, Option<Hit<'_>>, Vec<Hit<'_>>) {
        let (counts, mut query) = self.count(ray, limit, Obstacles::start);
        query.finish();
        let crossed = query.crossings.iter().map(|&record| self.resolve(record)).collect();
        (counts.cost, counts.blocker.map(|record| self.resolve(record)), crossed)
    }

    fn count<Q: Query + Default>(
        &self,
        ray: &Ray,
        limit: f32,
        start: fn(&mut Q, &Bundle),
    ) -> (Counts, Q) {
        let (mut bundle, mut query, mut counts) =
            (Bundle::default(), Q::default(), Counts::default());
        bundle.push(*ray, limit);
        start(&mut query, &bundle);
        walk(self, &bundle, &mut query, &mut counts);
        (counts, query)
    }
}
