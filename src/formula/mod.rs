//! Formulas in x, y and z, such as `x^2 + y^2 + z^2 - 1`.
//!
//! A formula is [parsed](parse) into a list of steps. The one list is evaluated with three kinds of
//! [`Number`]: a plain `f64` gives its value at a point, an [`Interval`] bounds its values over a
//! whole region, and a [`Dual`] of either gives its derivative as well.

mod dual;
mod edges;
mod interval;
mod parse;
mod program;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use dual::Dual;
pub(crate) use interval::Interval;

use smallvec::SmallVec;
use std::ops::{Add, Div, Mul, Neg, Range, Sub};

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub span: Range<usize>,
    pub message: String,
    pub hint: Option<String>,
}

impl Mistake {
    fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), hint: None }
    }

    fn hint(self, hint: &str) -> Self {
        Self { hint: Some(hint.to_owned()), ..self }
    }
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Negate,
    /// The power with this exponent.
    Power(f64),
    Sqrt,
    Abs,
    Floor,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
}

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Atan2,
}

/// One step of a formula. Its arguments are the results of earlier steps, by their indices.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Variable(usize),
    Constant(f64),
    Unary(Function, usize),
    Binary(Operator, usize, usize),
}

/// Anything that a formula can be evaluated with.
pub(crate) trait Number:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    fn constant(value: f64) -> Self;
    fn apply(self, function: Function) -> Self;
    fn min(self, other: Self) -> Self;
    /// The angle of the point (x, self) from the x axis.
    fn atan2(self, x: Self) -> Self;
}

/// Where a function is not defined, as for the root of a negative number, the result is NaN. So is all
/// that is computed from it.
impl Number for f64 {
    #[inline]
    fn constant(value: f64) -> Self {
        value
    }

    #[inline]
    fn apply(self, function: Function) -> Self {
        match function {
            Function::Negate => -self,
            Function::Power(2.0) => self * self,
            Function::Power(exponent) if exponent == f64::from(exponent as i8) => {
                self.powi(exponent as i32)
            }
            Function::Power(exponent) => self.powf(exponent),
            Function::Sqrt => self.sqrt(),
            Function::Abs => self.abs(),
            Function::Floor => self.floor(),
            Function::Exp => self.exp(),
            Function::Log => self.ln(),
            // The system's sine and cosine spend half their time on the processor's rounding mode.
            Function::Sin => libm::sin(self),
            Function::Cos => libm::cos(self),
            Function::Tan => self.tan(),
            Function::Asin => self.asin(),
            Function::Acos => self.acos(),
            Function::Atan => self.atan(),
            Function::Sinh => self.sinh(),
            Function::Cosh => self.cosh(),
            Function::Tanh => self.tanh(),
        }
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        if self < other || self.is_nan() { self } else { other }
    }

    #[inline]
    fn atan2(self, x: Self) -> Self {
        f64::atan2(self, x)
    }
}

impl Operator {
    #[inline]
    fn apply<T: Number>(self, a: T, b: T) -> T {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Min => a.min(b),
            Self::Max => -(-a).min(-b),
            Self::Atan2 => a.atan2(b),
        }
    }
}

pub(crate) struct Formula {
    /// The last step gives the formula's value.
    steps: Vec<Step>,
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, Mistake> {
        parse::steps(text).map(|steps| Self { steps })
    }

    /// The number of steps, which is a measure of the time that one evaluation takes.
    pub fn cost(&self) -> usize {
        self.steps.len()
    }

    /// The formula's value for these x, y and z.
    pub fn evaluate<T: Number>(&self, variables: [T; 3]) -> T {
        let mut results = SmallVec::new();
        self.run(variables, &mut results);
        results[results.len() - 1]
    }

    /// Appends the result of each step to an empty list.
    #[inline(always)]
    fn run<T: Number>(&self, variables: [T; 3], results: &mut SmallVec<[T; 64]>) {
        for step in &self.steps {
            results.push(match *step {
                Step::Variable(axis) => variables[axis],
                Step::Constant(value) => T::constant(value),
                Step::Unary(function, a) => results[a].apply(function),
                Step::Binary(operator, a, b) => operator.apply(results[a], results[b]),
            });
        }
    }
}
