//! Vectors of as many lanes as the processor has: 16 with AVX-512, 8 with the other instruction
//! sets, and 1 without any. Code that is generic over [`Simd`] runs on all of them.
//!
//! The number of lanes is how many rays one instruction works on. It has nothing to do with the
//! width of the BVH, whose nodes always hold eight boxes.

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod avx512;
mod eight;
mod floats;
mod one;
mod vectors;

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub(crate) use avx512::Avx512;
pub(crate) use eight::Eight;
pub(crate) use floats::{Flags, Floats, Integers};
pub(crate) use one::One;
pub(crate) use vectors::Vectors;

/// A token that proves that the processor has an instruction set, with that set's operations.
/// Kernels use them through [`Floats`], [`Integers`] and [`Flags`].
pub(crate) trait Simd: Copy {
    const LANES: usize;
    /// 32 bits in each lane, which are a float or an integer as the operation has it.
    type Register: Copy;
    /// A truth value in each lane.
    type Mask: Copy;

    /// Runs `work` in a function of its own that is compiled for this instruction set. Only code
    /// that is inlined into `work` can use the set's instructions.
    ///
    /// `state` is a parameter of that function, which tells the compiler that nothing else aliases
    /// it. It must know that to vectorise a loop that writes to `state`.
    fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R;

    fn broadcast(self, value: f32) -> Self::Register;
    /// `values` has one entry for each lane, as it has for `store`.
    fn load(self, values: &[f32]) -> Self::Register;
    fn store(self, register: Self::Register, values: &mut [f32]);
    /// In each lane, the four bytes of `table` that begin at the lane's offset. An offset that is
    /// too large for that reads the last four. The table must have from 4 to 2³¹ bytes.
    fn gather(self, table: &[u8], offsets: Self::Register) -> Self::Register;

    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sub(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn mul(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn div(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// `a·b + c`, which is rounded once if the instruction set can do that.
    fn mul_add(self, a: Self::Register, b: Self::Register, c: Self::Register) -> Self::Register;
    /// If either operand is NaN the result may be either, as it may for `max`.
    fn min(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn max(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sqrt(self, a: Self::Register) -> Self::Register;
    fn neg(self, a: Self::Register) -> Self::Register;
    fn abs(self, a: Self::Register) -> Self::Register;
    fn copysign(self, a: Self::Register, sign: Self::Register) -> Self::Register;
    fn least(self, a: Self::Register) -> f32;
    fn greatest(self, a: Self::Register) -> f32;

    fn add_integers(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn and_integers(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn shift_left(self, a: Self::Register, bits: u32) -> Self::Register;
    fn shift_right(self, a: Self::Register, bits: u32) -> Self::Register;
    /// Converts integers below 2³¹.
    fn integers_to_floats(self, a: Self::Register) -> Self::Register;

    fn less(self, a: Self::Register, b: Self::Register) -> Self::Mask;
    fn at_most(self, a: Self::Register, b: Self::Register) -> Self::Mask;
    fn equal_integers(self, a: Self::Register, b: Self::Register) -> Self::Mask;
    fn both(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn select(self, mask: Self::Mask, yes: Self::Register, no: Self::Register) -> Self::Register;
    /// One bit for each lane, the first lane's lowest. `mask_of` is the inverse.
    fn bits_of(self, mask: Self::Mask) -> u32;
    fn mask_of(self, bits: u32) -> Self::Mask;

    /// The first of some numbers, one in each lane.
    #[inline(always)]
    fn read(self, values: &[f32]) -> Floats<Self> {
        Floats::new(self, self.load(&values[..Self::LANES]))
    }

    /// One number in every lane.
    #[inline(always)]
    fn splat(self, value: f32) -> Floats<Self> {
        Floats::new(self, self.broadcast(value))
    }

    /// One integer in every lane.
    #[inline(always)]
    fn splat_integer(self, value: u32) -> Integers<Self> {
        self.splat(f32::from_bits(value)).to_bits()
    }
}

/// An instruction set that can also test the eight boxes of a BVH node at once.
pub(crate) trait NodeSimd: Simd {
    type Boxes: fearless_simd::Simd;

    fn boxes(self) -> Self::Boxes;
}

/// The greatest offset at which [`Simd::gather`] can read from a table.
#[inline(always)]
fn last_offset(table: &[u8]) -> u32 {
    assert!((4..=1 << 31).contains(&table.len()), "the table's size is out of range");
    (table.len() - 4) as u32
}

/// One lane of [`Simd::gather`].
#[inline(always)]
fn read_word(table: &[u8], offset: u32) -> u32 {
    let bytes = table[offset.min(last_offset(table)) as usize..].first_chunk();
    u32::from_ne_bytes(*bytes.expect("four bytes follow the last offset"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accel::{InstructionSet, RayMask, Soa, with_simd};

    fn check<S: Simd>(simd: S) {
        let value = |lane: usize| [0.5, -2.0, 7.25, -0.0, 1e-30, 3.0, -9.5][lane % 7];
        let (a, b) = (Soa::from_fn(value), Soa::from_fn(|lane| value(lane / 2 + 1) + 0.25));
        let table = Vec::from_iter(0..100_u8);
        let offsets = Soa::from_fn(|lane| if lane == 5 { u32::MAX } else { 3 * lane as u32 });
        for group in RayMask::ALL.groups(simd) {
            let (x, y) = (a.load(group), b.load(group));
            let assert_each = |found: Floats<S>, expected: &dyn Fn(f32, f32) -> f32| {
                let mut values = Soa::default();
                values.store(group, found);
                assert!(group.rays().all(|lane| values[lane] == expected(a[lane], b[lane])));
            };
            assert_each((x + y) * y - x / y, &|x, y| (x + y) * y - x / y);
            assert_each(x.mul_sub(y, -y), &|x, y| x * y + y);
            assert_each(x.abs().sqrt().copysign(y), &|x, y| x.abs().sqrt().copysign(y));
            assert_each(x.less(y).select(x.max(y), x.min(y)), &|_, y| y);

            let at_most = group.rays().filter(|&lane| a[lane] <= b[lane]);
            assert!(group.rays_where(x.at_most(y)).eq(at_most));
            assert_eq!(x.least(), group.rays().map(|lane| a[lane]).fold(f32::MAX, f32::min));
            assert_eq!(x.greatest(), group.rays().map(|lane| a[lane]).fold(f32::MIN, f32::max));

            let mut bytes = Soa::default();
            let second_byte = ((offsets.load(group).gather(&table) << 4) >> 12) & 0xff;
            bytes.store(group, second_byte.to_floats());
            assert!(group.rays().all(|lane| bytes[lane] == offsets[lane].min(96) as f32 + 1.0));
        }
    }

    #[test]
    fn every_instruction_set_computes_as_plain_arithmetic_does() {
        for instruction_set in InstructionSet::available() {
            with_simd!(instruction_set, simd => check(simd));
        }
    }
}
