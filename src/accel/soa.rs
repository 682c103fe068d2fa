//! The values of a bundle's rays, stored as a structure of arrays (SoA): one column for each
//! quantity, so that one instruction can work on many rays.

use super::simd::{Floats, Integers, Simd, Vectors};
use super::{BUNDLE_SIZE, Group, RayMask};
use std::ops::{Index, IndexMut};

/// One number for each ray of a bundle.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Soa<T = f32>(pub [T; BUNDLE_SIZE]);

impl<T: Copy> Soa<T> {
    #[inline(always)]
    pub const fn filled(value: T) -> Self {
        Self([value; BUNDLE_SIZE])
    }

    /// Sets a ray's entry if it is one of `rays`. A step of [`for_each`](super::InstructionSet::for_each)
    /// uses this to leave the other lanes of its group alone.
    #[inline(always)]
    pub fn set_if(&mut self, rays: RayMask, ray: usize, value: T) {
        let old = self[ray];
        self[ray] = if rays.contains(ray) { value } else { old };
    }

    #[cfg(test)]
    pub fn from_fn(value: impl FnMut(usize) -> T) -> Self {
        Self(std::array::from_fn(value))
    }
}

impl<T: Copy + Default> Default for Soa<T> {
    fn default() -> Self {
        Self::filled(T::default())
    }
}

impl<T> Index<usize> for Soa<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, ray: usize) -> &T {
        &self.0[ray]
    }
}

impl<T> IndexMut<usize> for Soa<T> {
    #[inline(always)]
    fn index_mut(&mut self, ray: usize) -> &mut T {
        &mut self.0[ray]
    }
}

impl Soa {
    #[inline(always)]
    pub fn load<S: Simd>(&self, group: Group<S>) -> Floats<S> {
        group.simd.read(&self.0[group.first()..])
    }

    /// Writes all lanes of a group, the inactive ones too.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, group: Group<S>, values: Floats<S>) {
        values.write(&mut self.0[group.first()..]);
    }

    /// Writes only the active lanes of a group.
    #[inline(always)]
    pub fn merge<S: Simd>(&mut self, group: Group<S>, values: Floats<S>) {
        self.store(group, group.active().select(values, self.load(group)));
    }
}

impl Soa<u32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, group: Group<S>) -> Integers<S> {
        group.simd.read(bytemuck::cast_slice(&self.0[group.first()..])).to_bits()
    }

    /// Writes only the active lanes of a group.
    #[inline(always)]
    pub fn merge<S: Simd>(&mut self, group: Group<S>, values: Integers<S>) {
        let merged = group.active().select(values.as_floats(), self.load(group).as_floats());
        merged.write(bytemuck::cast_slice_mut(&mut self.0[group.first()..]));
    }

    /// Gives some rays one value.
    #[inline(always)]
    pub fn fill_rays<S: Simd>(&mut self, simd: S, rays: RayMask, value: u32) {
        for group in rays.groups(simd) {
            self.merge(group, simd.splat_integer(value));
        }
    }

    /// The rays whose entry is `value`.
    #[inline(always)]
    pub fn equal_to<S: Simd>(&self, simd: S, value: u32) -> RayMask {
        RayMask::all_where(
            simd,
            #[inline(always)]
            |group| self.load(group).equals(value),
        )
    }

    /// [Takes a class](RayMask::take_class) of rays that have one entry, and returns that too.
    #[inline(always)]
    pub fn take_class<S: Simd>(&self, simd: S, rays: &mut RayMask) -> Option<(u32, RayMask)> {
        let (ray, class) = rays.take_class(
            #[inline(always)]
            |ray| self.equal_to(simd, self[ray]),
        )?;
        Some((self[ray], class))
    }
}

/// A point, a vector or a colour for each ray.
#[derive(Clone, Copy)]
pub(crate) struct Soa3<T = f32>(pub [Soa<T>; 3]);

impl<T: Copy + Default> Default for Soa3<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T: Copy> Soa3<T> {
    #[inline(always)]
    pub fn get<V: From<[T; 3]>>(&self, ray: usize) -> V {
        V::from([self.0[0][ray], self.0[1][ray], self.0[2][ray]])
    }

    #[inline(always)]
    pub fn set(&mut self, ray: usize, value: impl Into<[T; 3]>) {
        [self.0[0][ray], self.0[1][ray], self.0[2][ray]] = value.into();
    }

    /// See [`Soa::set_if`].
    #[inline(always)]
    pub fn set_if(&mut self, rays: RayMask, ray: usize, value: impl Into<[T; 3]>) {
        let [x, y, z] = value.into();
        self.0[0].set_if(rays, ray, x);
        self.0[1].set_if(rays, ray, y);
        self.0[2].set_if(rays, ray, z);
    }

    /// Gives all rays one value.
    #[inline(always)]
    pub fn fill(&mut self, value: impl Into<[T; 3]>) {
        let [x, y, z] = value.into();
        (self.0[0], self.0[1], self.0[2]) = (Soa::filled(x), Soa::filled(y), Soa::filled(z));
    }
}

impl Soa3 {
    #[inline(always)]
    pub fn load<S: Simd>(&self, group: Group<S>) -> Vectors<S> {
        Vectors { x: self.0[0].load(group), y: self.0[1].load(group), z: self.0[2].load(group) }
    }

    /// Writes all lanes of a group, the inactive ones too.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, group: Group<S>, values: Vectors<S>) {
        self.0[0].store(group, values.x);
        self.0[1].store(group, values.y);
        self.0[2].store(group, values.z);
    }

    /// Writes only the active lanes of a group.
    #[inline(always)]
    pub fn merge<S: Simd>(&mut self, group: Group<S>, values: Vectors<S>) {
        self.store(group, Vectors::select(group.active(), values, self.load(group)));
    }

    /// Gives some rays one value.
    #[inline(always)]
    pub fn fill_rays<S: Simd>(&mut self, simd: S, rays: RayMask, value: impl Into<[f32; 3]>) {
        let values = Vectors::splat(simd, value);
        for group in rays.groups(simd) {
            self.merge(group, values);
        }
    }
}
