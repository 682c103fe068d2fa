//! Eight 3D vectors, one in each SIMD lane, so that the kernels read like their scalar versions.

use crate::accel::{RayMask, Soa, Soa3};
use crate::math::Vector;
use fearless_simd::{Simd, f32x8, mask32x8, prelude::*};
use nalgebra::Matrix3;
use std::ops::{Add, Sub};

impl Soa {
    #[inline(always)]
    pub(in crate::accel) fn load<S: Simd>(&self, simd: S, group: usize) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0.as_chunks().0[group])
    }

    #[inline(always)]
    pub(in crate::accel) fn store<S: Simd>(&mut self, group: usize, values: f32x8<S>) {
        values.store_array(&mut self.0.as_chunks_mut().0[group]);
    }
}

/// One bit for each lane in which a comparison held.
#[inline(always)]
pub(in crate::accel) fn mask_bits<S: Simd>(mask: mask32x8<S>) -> u8 {
    mask.to_bitmask() as u8
}

/// The mask of the rays whose entry in `values` is greater than 0.
#[inline]
pub(in crate::accel) fn positive<S: Simd>(simd: S, values: &Soa) -> RayMask {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut set = 0;
            for group in 0..8 {
                set |= RayMask::of_group(group, mask_bits(values.load(simd, group).simd_gt(0.0))).0;
            }
            RayMask(set)
        },
    )
}

#[derive(Clone, Copy)]
pub(in crate::accel) struct Lanes3<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Lanes3<S> {
    /// Copies one vector into every lane.
    #[inline(always)]
    pub fn splat(simd: S, vector: Vector) -> Self {
        Self {
            x: f32x8::splat(simd, vector.x),
            y: f32x8::splat(simd, vector.y),
            z: f32x8::splat(simd, vector.z),
        }
    }

    /// Loads the vectors of one group of eight rays.
    #[inline(always)]
    pub fn load(simd: S, Soa3([x, y, z]): &Soa3, group: usize) -> Self {
        Self { x: x.load(simd, group), y: y.load(simd, group), z: z.load(simd, group) }
    }

    /// Copies one ray's vector into every lane.
    #[inline(always)]
    pub fn of_ray(simd: S, Soa3([x, y, z]): &Soa3, ray: usize) -> Self {
        Self::splat(simd, Vector::new(x.0[ray], y.0[ray], z.0[ray]))
    }

    /// Loads one vector, such as the centre, of each of a node's eight boxes.
    #[inline(always)]
    pub fn of_boxes(simd: S, [x, y, z]: &[[f32; 8]; 3]) -> Self {
        Self {
            x: f32x8::load_array_ref(simd, x),
            y: f32x8::load_array_ref(simd, y),
            z: f32x8::load_array_ref(simd, z),
        }
    }

    /// Copies one box's vector into every lane.
    #[inline(always)]
    pub fn of_box(simd: S, [x, y, z]: &[[f32; 8]; 3], slot: usize) -> Self {
        Self::splat(simd, Vector::new(x[slot % 8], y[slot % 8], z[slot % 8]))
    }

    #[inline(always)]
    pub fn store(self, Soa3([x, y, z]): &mut Soa3, group: usize) {
        x.store(group, self.x);
        y.store(group, self.y);
        z.store(group, self.z);
    }

    #[inline(always)]
    pub fn select(mask: mask32x8<S>, yes: Self, no: Self) -> Self {
        Self {
            x: mask.select(yes.x, no.x),
            y: mask.select(yes.y, no.y),
            z: mask.select(yes.z, no.z),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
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
    pub fn scaled(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    /// `self + step·times`.
    #[inline(always)]
    pub fn plus(self, step: Self, times: f32x8<S>) -> Self {
        Self {
            x: step.x.mul_add(times, self.x),
            y: step.y.mul_add(times, self.y),
            z: step.z.mul_add(times, self.z),
        }
    }

    #[inline(always)]
    pub fn transformed(self, simd: S, matrix: &Matrix3<f32>) -> Self {
        Self {
            x: self.dot(Self::splat(simd, Vector::new(matrix.m11, matrix.m12, matrix.m13))),
            y: self.dot(Self::splat(simd, Vector::new(matrix.m21, matrix.m22, matrix.m23))),
            z: self.dot(Self::splat(simd, Vector::new(matrix.m31, matrix.m32, matrix.m33))),
        }
    }

    #[inline(always)]
    pub fn axes(self) -> [f32x8<S>; 3] {
        [self.x, self.y, self.z]
    }
}

impl<S: Simd> Add for Lanes3<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Lanes3<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}
