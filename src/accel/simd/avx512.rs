//! Sixteen lanes, with AVX-512. The `fearless_simd` crate offers that only from Intel's Ice Lake
//! on, and the few instructions that are needed here are in every processor since Skylake.

#![expect(unsafe_code, reason = "the instructions exist only where an `Avx512` token does")]

use super::{NodeSimd, Simd, last_offset};
#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(fearless_simd::Avx2);

impl Avx512 {
    /// The token, if the processor has the instructions.
    pub fn detect(avx2: fearless_simd::Avx2) -> Option<Self> {
        let is_present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512bw");
        is_present.then_some(Self(avx2))
    }
}

/// The first line of features is what [`Avx512::detect`] checks, and the second is what the AVX2
/// token proves.
#[target_feature(enable = "avx512f,avx512vl,avx512dq,avx512bw")]
#[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
#[inline(never)]
fn with_avx512<T, R>(state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
    work(state)
}

/// Defines operations that work on registers alone.
macro_rules! operations {
    ($($name:ident($($operand:ident: $kind:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($operand: $kind),*) -> $result {
            // SAFETY: the token proves that the instructions exist, and they touch no memory.
            unsafe { $body }
        }
    )*};
}

impl Simd for Avx512 {
    const LANES: usize = 16;
    type Register = __m512;
    type Mask = __mmask16;

    #[inline(always)]
    fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: the token proves that the processor has all of the function's features.
        unsafe { with_avx512(state, work) }
    }

    #[inline(always)]
    fn load(self, values: &[f32]) -> __m512 {
        // SAFETY: the slice that is read has 16 entries, and the load needs no alignment.
        unsafe { _mm512_loadu_ps(values[..16].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, register: __m512, values: &mut [f32]) {
        // SAFETY: the slice that is written has 16 entries, and the store needs no alignment.
        unsafe { _mm512_storeu_ps(values[..16].as_mut_ptr(), register) }
    }

    #[inline(always)]
    fn gather(self, table: &[u8], offsets: __m512) -> __m512 {
        let last = last_offset(table).cast_signed();
        // SAFETY: each offset is cut down to `last`, which is not negative and has four bytes of
        // the table after it.
        unsafe {
            let offsets = _mm512_min_epu32(_mm512_castps_si512(offsets), _mm512_set1_epi32(last));
            _mm512_i32gather_ps::<1>(offsets, table.as_ptr().cast())
        }
    }

    operations! {
        broadcast(value: f32) -> __m512 = _mm512_set1_ps(value);
        add(a: __m512, b: __m512) -> __m512 = _mm512_add_ps(a, b);
        sub(a: __m512, b: __m512) -> __m512 = _mm512_sub_ps(a, b);
        mul(a: __m512, b: __m512) -> __m512 = _mm512_mul_ps(a, b);
        div(a: __m512, b: __m512) -> __m512 = _mm512_div_ps(a, b);
        mul_add(a: __m512, b: __m512, c: __m512) -> __m512 = _mm512_fmadd_ps(a, b, c);
        min(a: __m512, b: __m512) -> __m512 = _mm512_min_ps(a, b);
        max(a: __m512, b: __m512) -> __m512 = _mm512_max_ps(a, b);
        sqrt(a: __m512) -> __m512 = _mm512_sqrt_ps(a);
        // The compiler sees that this is a negation, and folds it into a fused multiply-add.
        neg(a: __m512) -> __m512 = _mm512_sub_ps(_mm512_set1_ps(-0.0), a);
        abs(a: __m512) -> __m512 = _mm512_abs_ps(a);
        copysign(a: __m512, sign: __m512) -> __m512 =
            _mm512_or_ps(_mm512_abs_ps(a), _mm512_and_ps(sign, _mm512_set1_ps(-0.0)));
        least(a: __m512) -> f32 = _mm512_reduce_min_ps(a);
        greatest(a: __m512) -> f32 = _mm512_reduce_max_ps(a);

        add_integers(a: __m512, b: __m512) -> __m512 =
            _mm512_castsi512_ps(_mm512_add_epi32(_mm512_castps_si512(a), _mm512_castps_si512(b)));
        and_integers(a: __m512, b: __m512) -> __m512 = _mm512_and_ps(a, b);
        shift_left(a: __m512, bits: u32) -> __m512 = _mm512_castsi512_ps(
            _mm512_sllv_epi32(_mm512_castps_si512(a), _mm512_set1_epi32(bits.cast_signed())),
        );
        shift_right(a: __m512, bits: u32) -> __m512 = _mm512_castsi512_ps(
            _mm512_srlv_epi32(_mm512_castps_si512(a), _mm512_set1_epi32(bits.cast_signed())),
        );
        integers_to_floats(a: __m512) -> __m512 = _mm512_cvtepi32_ps(_mm512_castps_si512(a));

        less(a: __m512, b: __m512) -> __mmask16 = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b);
        at_most(a: __m512, b: __m512) -> __mmask16 = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(a, b);
        equal_integers(a: __m512, b: __m512) -> __mmask16 =
            _mm512_cmpeq_epi32_mask(_mm512_castps_si512(a), _mm512_castps_si512(b));
        select(mask: __mmask16, yes: __m512, no: __m512) -> __m512 =
            _mm512_mask_blend_ps(mask, no, yes);
    }

    #[inline(always)]
    fn both(self, a: __mmask16, b: __mmask16) -> __mmask16 {
        a & b
    }

    #[inline(always)]
    fn bits_of(self, mask: __mmask16) -> u32 {
        mask.into()
    }

    #[inline(always)]
    fn mask_of(self, bits: u32) -> __mmask16 {
        bits as __mmask16
    }
}

impl NodeSimd for Avx512 {
    type Boxes = fearless_simd::Avx2;

    #[inline(always)]
    fn boxes(self) -> fearless_simd::Avx2 {
        self.0
    }
}
