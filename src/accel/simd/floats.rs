//! A float, an integer or a truth value in each lane, with the operators of a single one.

use super::Simd;
use std::ops::{Add, BitAnd, Div, Mul, Neg, Shl, Shr, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd> {
    pub simd: S,
    register: S::Register,
}

/// A `u32` in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Integers<S: Simd>(Floats<S>);

/// The result of a comparison in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Flags<S: Simd> {
    simd: S,
    mask: S::Mask,
}

/// The second operand of an operation: a float for each lane, or one for all.
pub(crate) trait Operand<S: Simd>: Copy {
    fn register(self, simd: S) -> S::Register;
}

impl<S: Simd> Operand<S> for Floats<S> {
    #[inline(always)]
    fn register(self, _: S) -> S::Register {
        self.register
    }
}

impl<S: Simd> Operand<S> for f32 {
    #[inline(always)]
    fn register(self, simd: S) -> S::Register {
        simd.broadcast(self)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd, T: Operand<S>> $operator<T> for Floats<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                self.with(self.simd.$method(self.register, other.register(self.simd)))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Floats<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self.simd.neg(self.register))
    }
}

impl<S: Simd> Floats<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, register: S::Register) -> Self {
        Self { simd, register }
    }

    #[inline(always)]
    fn with(self, register: S::Register) -> Self {
        Self::new(self.simd, register)
    }

    /// Writes the lanes over the first of some numbers.
    #[inline(always)]
    pub fn write(self, values: &mut [f32]) {
        self.simd.store(self.register, &mut values[..S::LANES]);
    }

    /// `self·factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand<S>, term: impl Operand<S>) -> Self {
        let simd = self.simd;
        self.with(simd.mul_add(self.register, factor.register(simd), term.register(simd)))
    }

    /// `self·factor − term`.
    #[inline(always)]
    pub fn mul_sub(self, factor: impl Operand<S>, term: Self) -> Self {
        self.mul_add(factor, -term)
    }

    #[inline(always)]
    pub fn min(self, other: impl Operand<S>) -> Self {
        self.with(self.simd.min(self.register, other.register(self.simd)))
    }

    #[inline(always)]
    pub fn max(self, other: impl Operand<S>) -> Self {
        self.with(self.simd.max(self.register, other.register(self.simd)))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self.simd.abs(self.register))
    }

    #[inline(always)]
    pub fn copysign(self, sign: Self) -> Self {
        self.with(self.simd.copysign(self.register, sign.register))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt(self.register))
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.simd.splat(1.0) / self
    }

    /// The least of the lanes.
    #[inline(always)]
    pub fn least(self) -> f32 {
        self.simd.least(self.register)
    }

    /// The greatest of the lanes.
    #[inline(always)]
    pub fn greatest(self) -> f32 {
        self.simd.greatest(self.register)
    }

    /// `self < other`. Like the other comparisons, it is false if either is NaN.
    #[inline(always)]
    pub fn less(self, other: impl Operand<S>) -> Flags<S> {
        Flags { simd: self.simd, mask: self.simd.less(self.register, other.register(self.simd)) }
    }

    #[inline(always)]
    pub fn greater(self, other: impl Operand<S>) -> Flags<S> {
        self.with(other.register(self.simd)).less(self)
    }

    #[inline(always)]
    pub fn at_most(self, other: impl Operand<S>) -> Flags<S> {
        Flags { simd: self.simd, mask: self.simd.at_most(self.register, other.register(self.simd)) }
    }

    #[inline(always)]
    pub fn at_least(self, other: impl Operand<S>) -> Flags<S> {
        self.with(other.register(self.simd)).at_most(self)
    }

    #[inline(always)]
    pub fn to_bits(self) -> Integers<S> {
        Integers(self)
    }
}

impl<S: Simd> Integers<S> {
    /// The floats that have these bits.
    #[inline(always)]
    pub fn as_floats(self) -> Floats<S> {
        self.0
    }

    /// The floats that have these values, which must be below 2³¹.
    #[inline(always)]
    pub fn to_floats(self) -> Floats<S> {
        self.0.with(self.0.simd.integers_to_floats(self.0.register))
    }

    #[inline(always)]
    pub fn equals(self, value: u32) -> Flags<S> {
        let simd = self.0.simd;
        Flags {
            simd,
            mask: simd.equal_integers(self.0.register, simd.splat_integer(value).0.register),
        }
    }

    /// [Reads](Simd::gather) a table at these offsets, which are in bytes.
    #[inline(always)]
    pub fn gather(self, table: &[u8]) -> Self {
        Self(self.0.with(self.0.simd.gather(table, self.0.register)))
    }
}

impl<S: Simd> Add for Integers<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.with(self.0.simd.add_integers(self.0.register, other.0.register)))
    }
}

impl<S: Simd> BitAnd<u32> for Integers<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, bits: u32) -> Self {
        let simd = self.0.simd;
        Self(self.0.with(simd.and_integers(self.0.register, simd.splat_integer(bits).0.register)))
    }
}

impl<S: Simd> Shl<u32> for Integers<S> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0.with(self.0.simd.shift_left(self.0.register, bits)))
    }
}

impl<S: Simd> Shr<u32> for Integers<S> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0.with(self.0.simd.shift_right(self.0.register, bits)))
    }
}

impl<S: Simd> Flags<S> {
    #[inline(always)]
    pub(in crate::accel) fn from_bits(simd: S, bits: u32) -> Self {
        Self { simd, mask: simd.mask_of(bits) }
    }

    /// One bit for each lane in which the comparison held.
    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.simd.bits_of(self.mask)
    }

    /// `yes` in the lanes in which the comparison held, and `no` in the others.
    #[inline(always)]
    pub fn select(self, yes: impl Operand<S>, no: impl Operand<S>) -> Floats<S> {
        let simd = self.simd;
        Floats::new(simd, simd.select(self.mask, yes.register(simd), no.register(simd)))
    }
}

impl<S: Simd> BitAnd for Flags<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self { simd: self.simd, mask: self.simd.both(self.mask, other.mask) }
    }
}
