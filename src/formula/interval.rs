//! Interval arithmetic. An operation on intervals gives an interval that holds every result which
//! their numbers could have: [1, 2] − [0, 1] is [0, 2]. So one evaluation of a formula bounds it
//! over a whole box. The bounds may be too wide, as in x − x, but they tighten as the box shrinks.

use super::dual::Differentiable;
use super::{Function, Number};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
    domain: Domain,
}

/// Where on its box a formula is defined, from worst to best. A result is as bad as its worst
/// argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Domain {
    Nowhere,
    InPart,
    /// Everywhere, but it may jump.
    Everywhere,
    Continuous,
}

impl Interval {
    pub const EVERYTHING: Self =
        Self { low: -INFINITY, high: INFINITY, domain: Domain::Continuous };

    /// The interval between two numbers, in either order.
    #[inline]
    pub fn between(a: f64, b: f64) -> Self {
        Self::constant(0.0).with_ends(a, b)
    }

    /// Whether every result is defined and below 0.
    pub fn is_negative(self) -> bool {
        self.high < 0.0 && self.domain >= Domain::Everywhere
    }

    /// Whether no result is below 0.
    pub fn is_never_negative(self) -> bool {
        self.low >= 0.0 || self.domain == Domain::Nowhere
    }

    /// Whether the formula is defined everywhere, and has no jump.
    pub fn is_continuous(self) -> bool {
        self.domain == Domain::Continuous
    }

    /// The same domain with other ends. If one is NaN, as ∞ − ∞ is, nothing is known.
    #[inline]
    fn with_ends(self, a: f64, b: f64) -> Self {
        let (low, high) = if a <= b {
            (a, b)
        } else if b < a {
            (b, a)
        } else {
            (-INFINITY, INFINITY)
        };
        Self { low, high, ..self }
    }

    #[inline]
    fn at_best(self, domain: Domain) -> Self {
        Self { domain: self.domain.min(domain), ..self }
    }

    /// The part on which a function is defined, if that is from `low` to `high`.
    fn restricted(self, low: f64, high: f64) -> Self {
        let domain = match () {
            () if self.high < low || self.low > high => Domain::Nowhere,
            () if self.low < low || self.high > high => Domain::InPart,
            () => Domain::Continuous,
        };
        self.with_ends(self.low.clamp(low, high), self.high.clamp(low, high)).at_best(domain)
    }

    /// A function that only rises, or only falls, has its extremes at the two ends.
    #[inline]
    fn monotonic(self, function: Function) -> Self {
        self.with_ends(self.low.apply(function), self.high.apply(function))
    }

    #[inline]
    fn abs(self) -> Self {
        self.with_ends(self.low.max(-self.high).max(0.0), self.high.max(-self.low))
    }

    /// Whether it holds `angle + k·period` for some whole k.
    fn holds_angle(self, angle: f64, period: f64) -> bool {
        ((self.low - angle) / period).ceil() <= (self.high - angle) / period
    }

    /// The sine or the cosine, which is 1 at the angle `peak`. Between its peaks and troughs it is
    /// monotonic.
    fn wave(self, function: Function, peak: f64) -> Self {
        let ends = self.monotonic(function);
        let low = if self.holds_angle(peak + PI, TAU) { -1.0 } else { ends.low };
        self.with_ends(low, if self.holds_angle(peak, TAU) { 1.0 } else { ends.high })
    }

    fn power(self, exponent: f64) -> Self {
        match exponent % 2.0 {
            _ if exponent < 0.0 => self.power(-exponent).reciprocal(),
            0.0 => self.abs().monotonic(Function::Power(exponent)),
            1.0 => self.monotonic(Function::Power(exponent)),
            _ => self.restricted(0.0, INFINITY).monotonic(Function::Power(exponent)),
        }
    }

    fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (low, high) if low > 0.0 || high < 0.0 => self.with_ends(1.0 / low, 1.0 / high),
            (0.0, high) => self.with_ends(1.0 / high, INFINITY).at_best(Domain::Everywhere),
            (low, 0.0) => self.with_ends(-INFINITY, 1.0 / low).at_best(Domain::Everywhere),
            _ => self.with_ends(-INFINITY, INFINITY).at_best(Domain::Everywhere),
        }
    }

    /// The interval around the results at the four pairs of ends. One that is NaN, as 0·∞ is, lies
    /// between the others and is passed over.
    #[inline]
    fn over_corners(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let (a, b) = (operation(self.low, other.low), operation(self.low, other.high));
        let (c, d) = (operation(self.high, other.low), operation(self.high, other.high));
        self.with_ends(f64::min(f64::min(a, b), f64::min(c, d)), a.max(b).max(c.max(d)))
            .at_best(other.domain)
    }
}

impl Number for Interval {
    #[inline]
    fn constant(value: f64) -> Self {
        Self { low: value, high: value, domain: Domain::Continuous }
    }

    fn apply(self, function: Function) -> Self {
        use Function::*;
        match function {
            Negate | Exp | Atan | Sinh | Tanh => self.monotonic(function),
            Power(exponent) => self.power(exponent),
            Sqrt | Log => self.restricted(0.0, INFINITY).monotonic(function),
            Asin | Acos => self.restricted(-1.0, 1.0).monotonic(function),
            Abs | Cosh => self.abs().monotonic(function),
            Sin => self.wave(function, FRAC_PI_2),
            Cos => self.wave(function, 0.0),
            Tan if self.holds_angle(FRAC_PI_2, PI) => {
                self.with_ends(-INFINITY, INFINITY).at_best(Domain::Everywhere)
            }
            Floor if self.low.floor() != self.high.floor() => {
                self.monotonic(function).at_best(Domain::Everywhere)
            }
            Tan | Floor => self.monotonic(function),
        }
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        self.with_ends(f64::min(self.low, other.low), f64::min(self.high, other.high))
            .at_best(other.domain)
    }

    /// The angle jumps from π to −π across the negative x axis. Elsewhere its extremes are at corners.
    fn atan2(self, x: Self) -> Self {
        match x.low <= 0.0 && self.low <= 0.0 && self.high >= 0.0 {
            true => self.with_ends(-PI, PI).at_best(x.domain.min(Domain::Everywhere)),
            false => self.over_corners(x, f64::atan2),
        }
    }
}

impl Differentiable for Interval {
    #[inline]
    fn is_zero(self) -> bool {
        self.low == 0.0 && self.high == 0.0
    }

    #[inline]
    fn choose(self, other: Self, if_less: Self, otherwise: Self) -> Self {
        if self.high < other.low {
            if_less
        } else if self.low >= other.high {
            otherwise
        } else {
            if_less
                .with_ends(f64::min(if_less.low, otherwise.low), if_less.high.max(otherwise.high))
        }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.with_ends(self.low + other.low, self.high + other.high).at_best(other.domain)
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.with_ends(self.low - other.high, self.high - other.low).at_best(other.domain)
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.over_corners(other, |a, b| a * b)
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        self.over_corners(other.reciprocal(), |a, b| a * b)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }
}
