//! The list of a formula's steps, as the parser adds to it.

use super::{Function, Number, Operator, Step};

#[derive(Default)]
pub(super) struct Program {
    pub steps: Vec<Step>,
    /// What is wrong with the first step that has a value nowhere, if there is one.
    pub flaw: Option<&'static str>,
}

impl Program {
    /// With an exponent that varies, `a^b` is `exp(b·log a)`.
    pub fn power(&mut self, a: usize, b: usize) -> usize {
        match self.steps[b] {
            Step::Constant(0.0) => self.add(Step::Constant(1.0)),
            Step::Constant(exponent) => self.add(Step::Unary(Function::Power(exponent), a)),
            _ => {
                if matches!(self.steps[a], Step::Constant(base) if base <= 0.0) {
                    self.flaw = Some("needs a base above 0, since its exponent varies");
                }
                let logarithm = self.add(Step::Unary(Function::Log, a));
                let product = self.add(Step::Binary(Operator::Multiply, b, logarithm));
                self.add(Step::Unary(Function::Exp, product))
            }
        }
    }

    /// `mod(a, b)` is `a − b·floor(a/b)`.
    pub fn modulo(&mut self, a: usize, b: usize) -> usize {
        let quotient = self.add(Step::Binary(Operator::Divide, a, b));
        let whole = self.add(Step::Unary(Function::Floor, quotient));
        let multiple = self.add(Step::Binary(Operator::Multiply, b, whole));
        self.add(Step::Binary(Operator::Subtract, a, multiple))
    }

    /// Adds a step, unless there is such a step already, and returns its index. Constants are
    /// worked out at once. A product `a·a` becomes a square, which an interval knows not to be
    /// negative.
    pub fn add(&mut self, step: Step) -> usize {
        let constant = |index: usize| {
            if let Step::Constant(value) = self.steps[index] { Some(value) } else { None }
        };
        let value = match step {
            Step::Unary(function, a) => constant(a).map(|a| a.apply(function)),
            Step::Binary(operator, a, b) => {
                constant(a).zip(constant(b)).map(|(a, b)| operator.apply(a, b))
            }
            _ => None,
        };
        let flaw = match step {
            Step::Binary(Operator::Divide, _, b) if constant(b) == Some(0.0) => {
                Some("divides by 0")
            }
            Step::Constant(value) if !value.is_finite() => Some("is not a finite number"),
            _ => value.filter(|value| !value.is_finite()).map(|_| "is not a finite number"),
        };
        self.flaw = self.flaw.or(flaw);
        let step = match (value, step) {
            (Some(value), _) => Step::Constant(value),
            (_, Step::Binary(Operator::Multiply, a, b)) if a == b => {
                Step::Unary(Function::Power(2.0), a)
            }
            _ => step,
        };
        self.steps.iter().position(|known| *known == step).unwrap_or_else(|| {
            self.steps.push(step);
            self.steps.len() - 1
        })
    }
}
