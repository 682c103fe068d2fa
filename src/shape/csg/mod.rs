//! Constructive solid geometry (CSG): `{"type": "difference", "objects": [...]}`, and likewise `union`
//! and `intersection`.
//!
//! The surface of the result is never built. Each operand says which stretches of a ray's line lie
//! within it, and these spans are combined as sets of numbers (Roth, 1982). The ends of what is
//! left are the hits.
//!
//! ```text
//! t →              0    1    2    3    4    5
//! A                     ├─────────┤
//! B                          ├──────────────┤
//! union                 ├───────────────────┤
//! intersection               ├────┤
//! A less B              ├────┤
//! ```
//!
//! Each end remembers its face, so a hit is shaded as a hit on the operand that it came from.

mod box_tree;
mod component;
mod polyhedron;
mod shell;
mod spans;

pub(crate) use component::Component;
pub(crate) use shell::{Opening, Shell};

use super::solid::{Operand, Solid, Span, Spans};
use crate::math::{Bounds, Line, Ray, Transform};
use box_tree::{BoxTest, BoxTree};
use spans::Tolerance;
use std::sync::Arc;

/// Faces coincide if they are closer than this share of the thinnest operand, which is about what
/// `f32` can tell apart.
const COINCIDENT: f64 = 1e-6;
/// A bound on the relative error of a `t` that is computed in `f64`.
const ROUNDING_64: f64 = 1e-13;

/// A line through a union of more operands than this is likely to pass through many of them.
const MANY_OPERANDS: usize = 256;
/// An implicit solid or a large union costs more, the longer the range of `t` is. A ray is then
/// searched in stages, from front to back, until one holds a hit. These are their ends, as shares
/// of the way through the CSG's box.
const STAGES: [f64; 7] = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8];

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) enum Operation {
    /// What lies in any operand.
    Union,
    /// What lies in all operands.
    Intersection,
    /// What lies in the first operand, and in no other.
    Difference,
}

pub(crate) struct Csg {
    operation: Operation,
    pub operands: Vec<Operand>,
    /// The box around the result. It may be empty or infinite.
    pub bounds: Bounds<f64>,
    /// The boxes of the operands that are added together: all those of a union, or those that a
    /// difference takes away. With it, a line is tested against just the few holes of a sieve that
    /// it comes near.
    summands: BoxTree,
    /// The distance within which faces coincide.
    tolerance: f64,
    /// See [`Solid::cost_grows_with_range`].
    cost_grows_with_range: bool,
}

impl Csg {
    /// Only a union may have no operands.
    pub fn new(operation: Operation, operands: Vec<Operand>) -> Self {
        let boxes = operands.iter().map(|operand| operand.bounds);
        let (bounds, first_summand) = match operation {
            Operation::Union => (boxes.clone().fold(Bounds::empty(), Bounds::union), 0),
            Operation::Intersection => {
                (polyhedron::bounds_of_common(&operands, &[]), operands.len())
            }
            Operation::Difference => {
                (polyhedron::bounds_of_common(&operands[..1], &operands[1..]), 1)
            }
        };
        let thickness =
            boxes.clone().chain([bounds]).filter(Bounds::is_finite).map(|own| own.size().min());
        let tolerance = COINCIDENT * thickness.reduce(f64::min).unwrap_or(0.0);
        let summands = boxes.map(|own| own.grown(2.0 * tolerance)).zip(0..).skip(first_summand);
        let summands = BoxTree::new(summands);
        let cost_grows_with_range = (operation == Operation::Union
            && operands.len() > MANY_OPERANDS)
            || operands.iter().any(|operand| operand.solid.cost_grows_with_range());
        Self { operation, operands, bounds, summands, tolerance, cost_grows_with_range }
    }

    /// The union of some solids as one operand. That of none is empty.
    pub fn union_of(mut solids: Vec<Operand>) -> Operand {
        match solids.len() {
            1 => solids.remove(0),
            _ => Arc::new(Self::new(Operation::Union, solids)).as_operand(),
        }
    }

    pub fn as_operand(self: &Arc<Self>) -> Operand {
        Operand::new(self.clone(), self.bounds)
    }

    /// [`Solid::spans`], or `None` as soon as it is clear that there are none.
    #[inline]
    fn find_spans(&self, line: &Line, [from, to]: [f64; 2], found: &mut Spans) -> Option<()> {
        let rounding = ROUNDING_64 * line.origin.coords.amax();
        let tolerance = Tolerance((self.tolerance + rounding) / line.direction.amax());
        let (test, mut range) = (BoxTest::new(line), tolerance.around(Span::between(from, to)));
        if !test.meets(&self.bounds.grown(2.0 * self.tolerance), range) {
            return None;
        }
        let unite_summands = |range, all: &mut Spans| {
            let first = all.len();
            self.summands.for_each_met(&test, range, |k| self.operands[k].spans(line, range, all));
            tolerance.unite(all, first);
        };
        if self.operation == Operation::Union {
            unite_summands(range, found);
            return Some(());
        }

        // The result lies within the first operand, so the others matter only along its spans.
        let (kept, other) = (&mut Spans::new(), &mut Spans::new());
        self.operands[0].spans(line, range, kept);
        range = tolerance.narrowed(range, kept)?;
        if self.operation == Operation::Difference {
            unite_summands(range, other);
            tolerance.subtract(kept, other, found);
            return Some(());
        }
        for operand in &self.operands[1..] {
            other.clear();
            operand.spans(line, range, other);
            tolerance.intersect(kept, other);
            range = tolerance.narrowed(range, kept)?;
        }
        kept.iter().for_each(|&span| found.push(span));
        Some(())
    }
}

impl Solid for Csg {
    fn spans(&self, line: &Line, range: [f64; 2], spans: &mut Spans) {
        self.find_spans(line, range, spans);
    }

    fn cost_grows_with_range(&self) -> bool {
        self.cost_grows_with_range
    }

    fn as_csg(&self) -> Option<&Csg> {
        Some(self)
    }
}

/// A CSG in the coordinates of the tree that holds it.
pub(crate) struct PlacedCsg {
    pub csg: Arc<Csg>,
    pub transform: Transform,
    /// The number by which the scene knows where it is written.
    pub source: usize,
}

impl PlacedCsg {
    pub fn bounds(&self) -> Bounds {
        self.transform.bounds(&self.csg.bounds).narrowed()
    }

    /// A ray's line in the CSG's own coordinates.
    #[inline]
    pub fn line(&self, ray: &Ray) -> Line {
        self.transform.inverse_line(&Line::of(ray))
    }

    /// Calls `found` with the `t` and the face of each hit before `t = limit`, nearest first.
    /// `found` returns the new limit.
    #[inline]
    pub fn intersect(&self, ray: &Ray, mut limit: f32, mut found: impl FnMut(f32, usize) -> f32) {
        let (line, spans, mut from) = (self.line(ray), &mut Spans::new(), 0.0);
        let is_staged = self.csg.cost_grows_with_range && self.csg.bounds.is_finite();
        let in_box = is_staged.then(|| Span::of_box(&line, &self.csg.bounds)).flatten();
        let stages = in_box.iter().flat_map(|Span { enter, leave }| {
            let start = enter.t.max(0.0);
            STAGES.map(|share| start + (leave.t - start).max(0.0) * share)
        });
        for to in stages.chain([f64::INFINITY]) {
            spans.clear();
            self.csg.spans(&line, [from, to.min(limit.into())], spans);
            for end in spans.iter().flat_map(|span| [&span.enter, &span.leave]) {
                let t = end.t as f32;
                if from < end.t && end.t <= to && t > 0.0 && t < limit {
                    limit = found(t, end.face as usize);
                }
            }
            if to >= limit.into() {
                return;
            }
            from = to;
        }
    }
}
