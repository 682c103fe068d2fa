//! The box of an implicit solid, halved again and again wherever the surface may lie: a k-d tree.
//! It is made once, and spares each ray the search through space that is wholly inside or wholly
//! outside.

use crate::formula::{Dual, Formula, Interval, Number};
use crate::math::{Bounds, Point64, Vector64};

/// The box is halved this many times, which for a cube makes 32 cells along each side. A formula
/// that is slow to evaluate gets fewer, so that its steps times the number of cells stay below
/// `MOST_STEPS`.
const DEPTH: u32 = 15;
const MOST_STEPS: usize = 4 << 20;
/// The most times that the box is shrunk to fit the solid.
const FITTINGS: usize = 8;

pub(super) enum Cell {
    Outside,
    Inside,
    /// The surface may pass through.
    Boundary(Box<Estimate>),
    /// It is cut across an axis, into a lower and an upper half.
    Split {
        axis: usize,
        at: f64,
        halves: Box<[Self; 2]>,
    },
}

/// Bounds on a formula within one cell. By the mean value theorem, it differs from its value at the
/// centre by its gradient somewhere in the cell times the offset from there.
pub(super) struct Estimate {
    center: Point64,
    at_center: f64,
    gradient: [Interval; 3],
}

impl Estimate {
    /// Bounds on the formula over a box within the cell.
    #[inline]
    pub fn value(&self, sides: [Interval; 3]) -> Interval {
        let change = |k: usize| self.gradient[k] * (sides[k] - Interval::constant(self.center[k]));
        Interval::constant(self.at_center) + change(0) + change(1) + change(2)
    }

    /// Bounds on its slope along a direction.
    #[inline]
    pub fn slope(&self, direction: Vector64) -> Interval {
        let along = |k: usize| self.gradient[k] * Interval::constant(direction[k]);
        along(0) + along(1) + along(2)
    }
}

impl Cell {
    /// The box around all that may be inside, and its cells; or `None` if there is nothing. A solid
    /// that takes up little of the given box would get few of its cells, so the box is shrunk and
    /// cut anew.
    pub fn fitted(formula: &Formula, mut bounds: Bounds<f64>) -> Option<(Bounds<f64>, Self)> {
        let depth = DEPTH.min((MOST_STEPS / formula.cost()).ilog2());
        let mut fittings = 0;
        loop {
            let (cells, occupied) = Self::new(formula, bounds, depth);
            if occupied.is_empty() {
                return None;
            }
            if fittings == FITTINGS || occupied.size().component_div(&bounds.size()).min() > 0.5 {
                return Some((occupied, cells));
            }
            (bounds, fittings) = (occupied, fittings + 1);
        }
    }

    /// The cell for a box, and the box around its parts that are not outside.
    fn new(formula: &Formula, bounds: Bounds<f64>, depth: u32) -> (Self, Bounds<f64>) {
        let sides = [0, 1, 2].map(|k| Interval::between(bounds.min[k], bounds.max[k]));
        let value = formula.evaluate(sides);
        if let Some(plain) = Self::if_plain(value, bounds) {
            return plain;
        }
        if depth == 0 {
            return Self::smallest(formula, bounds, sides, value.is_continuous());
        }
        let (axis, mut lower, mut upper) = (bounds.size().imax(), bounds, bounds);
        let at = bounds.center()[axis];
        (lower.max[axis], upper.min[axis]) = (at, at);
        let half = |bounds| move || Self::new(formula, bounds, depth - 1);
        let ((lower, below), (upper, above)) = rayon::join(half(lower), half(upper));
        let cell = match [lower, upper] {
            [Self::Outside, Self::Outside] => Self::Outside,
            [Self::Inside, Self::Inside] => Self::Inside,
            halves => Self::Split { axis, at, halves: Box::new(halves) },
        };
        (cell, below.union(above))
    }

    /// The cell for a box over which the formula has these values, if they all lie on one side.
    fn if_plain(value: Interval, bounds: Bounds<f64>) -> Option<(Self, Bounds<f64>)> {
        match value.is_never_negative() {
            true => Some((Self::Outside, Bounds::empty())),
            false => value.is_negative().then_some((Self::Inside, bounds)),
        }
    }

    /// A cell that is cut no further. Its estimate is often tighter than the formula's own interval.
    fn smallest(
        formula: &Formula,
        bounds: Bounds<f64>,
        sides: [Interval; 3],
        is_continuous: bool,
    ) -> (Self, Bounds<f64>) {
        let center = bounds.center();
        let partial_derivative = |axis: usize| {
            let slope = |k: usize| Interval::constant(f64::from(k == axis));
            formula.evaluate([0, 1, 2].map(|k| Dual { value: sides[k], slope: slope(k) })).slope
        };
        let gradient = if is_continuous {
            [0, 1, 2].map(partial_derivative)
        } else {
            [Interval::EVERYTHING; 3]
        };
        let estimate = Estimate { center, at_center: formula.evaluate(center.into()), gradient };
        Self::if_plain(estimate.value(sides), bounds)
            .unwrap_or_else(|| (Self::Boundary(Box::new(estimate)), bounds))
    }
}
