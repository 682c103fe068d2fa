//! A 3D vector or a colour in each lane, so that the kernels read like their scalar versions.

use super::floats::Operand;
use super::{Flags, Floats, Simd};
use nalgebra::Matrix3;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Vectors<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vectors<S> {
    /// Copies one point, vector or colour into every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: impl Into<[f32; 3]>) -> Self {
        let [x, y, z] = value.into();
        Self { x: simd.splat(x), y: simd.splat(y), z: simd.splat(z) }
    }

    #[inline(always)]
    pub fn select(flags: Flags<S>, yes: Self, no: Self) -> Self {
        Self {
            x: flags.select(yes.x, no.x),
            y: flags.select(yes.y, no.y),
            z: flags.select(yes.z, no.z),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y.mul_sub(other.z, self.z * other.y),
            y: self.z.mul_sub(other.x, self.x * other.z),
            z: self.x.mul_sub(other.y, self.y * other.x),
        }
    }

    #[inline(always)]
    pub fn scaled(self, factor: impl Operand<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    /// `self + step·times`.
    #[inline(always)]
    pub fn plus(self, step: Self, times: impl Operand<S>) -> Self {
        Self {
            x: step.x.mul_add(times, self.x),
            y: step.y.mul_add(times, self.y),
            z: step.z.mul_add(times, self.z),
        }
    }

    #[inline(always)]
    pub fn transformed(self, matrix: &Matrix3<f32>) -> Self {
        let simd = self.x.simd;
        Self {
            x: self.dot(Self::splat(simd, [matrix.m11, matrix.m12, matrix.m13])),
            y: self.dot(Self::splat(simd, [matrix.m21, matrix.m22, matrix.m23])),
            z: self.dot(Self::splat(simd, [matrix.m31, matrix.m32, matrix.m33])),
        }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { x: self.x.abs(), y: self.y.abs(), z: self.z.abs() }
    }

    #[inline(always)]
    pub fn sum(self) -> Floats<S> {
        self.x + self.y + self.z
    }

    /// See [`magnitude`](crate::math::magnitude).
    #[inline(always)]
    pub fn magnitude(self) -> Floats<S> {
        self.abs().sum()
    }

    /// The vectors at unit length, and the lanes that have a [direction](crate::math::direction_of).
    #[inline(always)]
    pub fn direction(self) -> (Self, Flags<S>) {
        let length = self.dot(self).sqrt();
        (self.scaled(length.recip()), length.greater(0.0) & length.less(f32::INFINITY))
    }

    /// The vectors at unit length, with `other` in the lanes that have no direction.
    #[inline(always)]
    pub fn direction_or(self, other: Self) -> Self {
        let (direction, exists) = self.direction();
        Self::select(exists, direction, other)
    }

    #[inline(always)]
    pub fn axes(self) -> [Floats<S>; 3] {
        [self.x, self.y, self.z]
    }
}

macro_rules! by_component {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Vectors<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) }
            }
        }
    )*};
}
by_component!(Add add, Sub sub, Mul mul);

impl<S: Simd> Neg for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { x: -self.x, y: -self.y, z: -self.z }
    }
}
