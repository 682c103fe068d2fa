//! Automatic differentiation. Each number carries its derivative, and each operation applies its
//! own rule of differentiation, so the derivative of a formula is as exact as its value.

use super::{Function, Number};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A value, and the rate at which it changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<T> {
    pub value: T,
    pub slope: T,
}

/// A number that can be the value and the slope of a [`Dual`].
pub(crate) trait Differentiable: Number {
    /// `if_less` where `self < other`, and `otherwise` elsewhere.
    fn choose(self, other: Self, if_less: Self, otherwise: Self) -> Self;

    fn is_zero(self) -> bool;
}

impl Differentiable for f64 {
    #[inline]
    fn choose(self, other: Self, if_less: Self, otherwise: Self) -> Self {
        if self < other { if_less } else { otherwise }
    }

    #[inline]
    fn is_zero(self) -> bool {
        self == 0.0
    }
}

impl<T: Differentiable> Number for Dual<T> {
    #[inline]
    fn constant(value: f64) -> Self {
        Self { value: T::constant(value), slope: T::constant(0.0) }
    }

    /// By the chain rule, the slope is the function's derivative times the argument's slope.
    #[inline]
    fn apply(self, function: Function) -> Self {
        let (x, value, one) = (self.value, self.value.apply(function), T::constant(1.0));
        // A function of a constant is constant, even where its derivative is infinite, as in
        // `sqrt(max(x, 0))`.
        if self.slope.is_zero() {
            return Self { value, ..self };
        }
        let square = |x: T| x.apply(Function::Power(2.0));
        let derivative = match function {
            Function::Negate => return -self,
            Function::Power(2.0) => x + x,
            Function::Power(exponent) => {
                T::constant(exponent) * x.apply(Function::Power(exponent - 1.0))
            }
            Function::Sqrt => T::constant(0.5) / value,
            Function::Abs => x.choose(T::constant(0.0), -one, one),
            Function::Floor => T::constant(0.0),
            Function::Exp => value,
            Function::Log => one / x,
            Function::Sin => x.apply(Function::Cos),
            Function::Cos => -x.apply(Function::Sin),
            Function::Tan => one + square(value),
            Function::Asin => one / (one - square(x)).apply(Function::Sqrt),
            Function::Acos => -one / (one - square(x)).apply(Function::Sqrt),
            Function::Atan => one / (one + square(x)),
            Function::Sinh => x.apply(Function::Cosh),
            Function::Cosh => x.apply(Function::Sinh),
            Function::Tanh => one - square(value),
        };
        Self { value, slope: derivative * self.slope }
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        let slope = self.value.choose(other.value, self.slope, other.slope);
        Self { value: self.value.min(other.value), slope }
    }

    #[inline]
    fn atan2(self, x: Self) -> Self {
        let [a, b] = [self.value, x.value].map(|side| side.apply(Function::Power(2.0)));
        let slope = (x.value * self.slope - self.value * x.slope) / (a + b);
        Self { value: self.value.atan2(x.value), slope }
    }
}

impl<T: Number> Add for Dual<T> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, slope: self.slope + other.slope }
    }
}

impl<T: Number> Sub for Dual<T> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }
}

impl<T: Number> Mul for Dual<T> {
    type Output = Self;

    /// `(fg)′ = f′g + fg′`.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value + self.value * other.slope;
        Self { value: self.value * other.value, slope }
    }
}

impl<T: Number> Div for Dual<T> {
    type Output = Self;

    /// `(f/g)′ = (f′ − g′·f/g)/g`.
    #[inline]
    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, slope: (self.slope - other.slope * value) / other.value }
    }
}

impl<T: Number> Neg for Dual<T> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope }
    }
}
