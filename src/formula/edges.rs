//! Where a formula can change its sign. Mostly it does so by passing through 0. But it can also
//! jump, as `floor` does where its argument is whole, or stop being defined, as `sqrt` does where
//! its argument is 0. Each such edge is a surface on which some quantity is 0, and that quantity's
//! gradient is the surface's normal.

use super::{Dual, Formula, Function, Number, Operator, Step};
use crate::math::{Point64, Vector64};
use smallvec::SmallVec;

/// A quantity at one point.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub value: f64,
    pub gradient: Vector64,
}

impl Level {
    /// About how far away the quantity is 0: the length of one step of Newton's method.
    pub fn distance(&self) -> f64 {
        self.value.abs() / self.gradient.norm()
    }
}

impl Formula {
    /// The formula itself at a point, and then each quantity that is 0 on one of its edges.
    pub fn levels(&self, point: Point64) -> SmallVec<[Level; 4]> {
        let mut along: [SmallVec<_>; 3] = Default::default();
        for (axis, results) in along.iter_mut().enumerate() {
            self.run(
                [0, 1, 2].map(|k| Dual { value: point[k], slope: f64::from(k == axis) }),
                results,
            );
        }
        let level = |index: usize, quantity: fn(Dual<f64>) -> Dual<f64>| {
            let [x, y, z] = [0, 1, 2].map(|axis| quantity(along[axis][index]));
            Level { value: x.value, gradient: Vector64::new(x.slope, y.slope, z.slope) }
        };
        let edge = |step: &Step| match *step {
            Step::Unary(Function::Power(exponent), _)
                if exponent > 0.0 && exponent.fract() == 0.0 =>
            {
                None
            }
            Step::Unary(Function::Power(_) | Function::Sqrt | Function::Log, a)
            | Step::Binary(Operator::Divide, _, a)
            | Step::Binary(Operator::Atan2, a, _) => Some(level(a, |a| a)),
            Step::Unary(Function::Asin | Function::Acos, a) => {
                Some(level(a, |a| a * a - Dual::constant(1.0)))
            }
            Step::Unary(Function::Floor, a) => {
                Some(level(a, |a| a - Dual::constant(a.value.round())))
            }
            Step::Unary(Function::Tan, a) => Some(level(a, |a| a.apply(Function::Cos))),
            _ => None,
        };
        [level(self.steps.len() - 1, |a| a)]
            .into_iter()
            .chain(self.steps.iter().filter_map(edge))
            .collect()
    }
}
