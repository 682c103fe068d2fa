//! Eight lanes, with AVX2, or as two vectors of four with SSE2 or NEON.

use super::{NodeSimd, Simd, read_word};
use fearless_simd::{Bytes, Select, SimdBase, SimdFloat, SimdInt, SimdMask};
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Eight<S>(pub S);

/// The two operations that `fearless_simd` lacks. The defaults suit an instruction set that every
/// processor of its architecture has.
pub(crate) trait Token: fearless_simd::Simd {
    /// See [`Simd::enabled`].
    #[inline(never)]
    fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        work(state)
    }

    /// See [`Simd::gather`].
    #[inline(always)]
    fn gather(self, table: &[u8], offsets: u32x8<Self>) -> u32x8<Self> {
        let mut words = offsets.to_array();
        for word in &mut words {
            *word = read_word(table, *word);
        }
        u32x8::load_array(self, words)
    }
}

#[cfg(target_arch = "aarch64")]
impl Token for fearless_simd::Neon {}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[expect(unsafe_code, reason = "the instructions exist only where an `Avx2` token does")]
mod x86 {
    use super::Token;
    use crate::accel::simd::last_offset;
    use fearless_simd::{Avx2, SimdBase, SimdInto, Sse2, u32x8};
    #[cfg(target_arch = "x86")]
    use std::arch::x86::_mm256_i32gather_epi32;
    #[cfg(target_arch = "x86_64")]
    use std::arch::x86_64::_mm256_i32gather_epi32;

    impl Token for Sse2 {}

    #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
    #[inline(never)]
    fn with_avx2<T, R>(state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        work(state)
    }

    impl Token for Avx2 {
        #[inline(always)]
        fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
            // SAFETY: the token proves that the processor has all of the function's features.
            unsafe { with_avx2(state, work) }
        }

        #[inline(always)]
        fn gather(self, table: &[u8], offsets: u32x8<Self>) -> u32x8<Self> {
            let offsets = offsets.min(last_offset(table));
            // SAFETY: each offset is below 2³¹, and has four bytes of the table after it.
            unsafe { _mm256_i32gather_epi32::<1>(table.as_ptr().cast(), offsets.into()) }
                .simd_into(self)
        }
    }
}

macro_rules! operations {
    ($this:ident: $($name:ident($($operand:ident: $kind:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($this, $($operand: $kind),*) -> $result {
            $body
        }
    )*};
}

#[inline(always)]
fn integers<S: Token>(register: f32x8<S>) -> u32x8<S> {
    register.bitcast()
}

impl<S: Token> Simd for Eight<S> {
    const LANES: usize = 8;
    type Register = f32x8<S>;
    type Mask = mask32x8<S>;

    #[inline(always)]
    fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        self.0.enabled(state, work)
    }

    operations! { self:
        broadcast(value: f32) -> f32x8<S> = f32x8::splat(self.0, value);
        load(values: &[f32]) -> f32x8<S> = f32x8::from_slice(self.0, values);
        store(register: f32x8<S>, values: &mut [f32]) -> () = register.store_slice(values);
        gather(table: &[u8], offsets: f32x8<S>) -> f32x8<S> =
            self.0.gather(table, integers(offsets)).bitcast();

        add(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = a + b;
        sub(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = a - b;
        mul(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = a * b;
        div(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = a / b;
        mul_add(a: f32x8<S>, b: f32x8<S>, c: f32x8<S>) -> f32x8<S> = a.mul_add(b, c);
        min(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = a.min(b);
        max(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = a.max(b);
        sqrt(a: f32x8<S>) -> f32x8<S> = a.sqrt();
        neg(a: f32x8<S>) -> f32x8<S> = -a;
        abs(a: f32x8<S>) -> f32x8<S> = a.abs();
        copysign(a: f32x8<S>, sign: f32x8<S>) -> f32x8<S> = a.copysign(sign);
        least(a: f32x8<S>) -> f32 = a.reduce_min();
        greatest(a: f32x8<S>) -> f32 = a.reduce_max();

        add_integers(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = (integers(a) + integers(b)).bitcast();
        and_integers(a: f32x8<S>, b: f32x8<S>) -> f32x8<S> = (integers(a) & integers(b)).bitcast();
        shift_left(a: f32x8<S>, bits: u32) -> f32x8<S> = (integers(a) << bits).bitcast();
        shift_right(a: f32x8<S>, bits: u32) -> f32x8<S> = (integers(a) >> bits).bitcast();
        integers_to_floats(a: f32x8<S>) -> f32x8<S> = a.bitcast::<i32x8<S>>().to_float();

        less(a: f32x8<S>, b: f32x8<S>) -> mask32x8<S> = a.simd_lt(b);
        at_most(a: f32x8<S>, b: f32x8<S>) -> mask32x8<S> = a.simd_le(b);
        equal_integers(a: f32x8<S>, b: f32x8<S>) -> mask32x8<S> = integers(a).simd_eq(integers(b));
        both(a: mask32x8<S>, b: mask32x8<S>) -> mask32x8<S> = a & b;
        select(mask: mask32x8<S>, yes: f32x8<S>, no: f32x8<S>) -> f32x8<S> = mask.select(yes, no);
        bits_of(mask: mask32x8<S>) -> u32 = mask.to_bitmask() as u32;
        mask_of(bits: u32) -> mask32x8<S> = mask32x8::from_bitmask(self.0, (bits & 0xff).into());
    }
}

impl<S: Token> NodeSimd for Eight<S> {
    type Boxes = S;

    #[inline(always)]
    fn boxes(self) -> S {
        self.0
    }
}
