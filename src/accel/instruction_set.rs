//! Choosing, as the program starts, the widest vector instructions that the processor has, and
//! running code with them.

use super::simd::{self, Eight, One, Simd};
use super::{BUNDLE_SIZE, RayMask};
use fearless_simd::Level;

#[derive(Clone, Copy, Debug)]
pub(crate) enum InstructionSet {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(simd::Avx512),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(Eight<fearless_simd::Avx2>),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse2(Eight<fearless_simd::Sse2>),
    #[cfg(target_arch = "aarch64")]
    Neon(Eight<fearless_simd::Neon>),
    /// No vector instructions: rays are traced one at a time, by the kernels' scalar counterparts.
    Scalar(One),
}

/// Evaluates an expression with `$simd` bound to an instruction set's [`Simd`] token. The
/// expression is compiled once for each set. A second one, after `else`, stands in for `Scalar`.
macro_rules! with_simd {
    ($set:expr, $simd:ident => $work:expr) => {
        $crate::accel::with_simd!($set, $simd => $work, else $simd => $work)
    };
    ($set:expr, $simd:ident => $work:expr, else $one:pat => $scalar:expr) => {
        match $set {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::accel::InstructionSet::Avx512($simd) => $work,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::accel::InstructionSet::Avx2($simd) => $work,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::accel::InstructionSet::Sse2($simd) => $work,
            #[cfg(target_arch = "aarch64")]
            $crate::accel::InstructionSet::Neon($simd) => $work,
            $crate::accel::InstructionSet::Scalar($one) => $scalar,
        }
    };
}

/// Runs vector code: `vectorized!(set, state, |simd, state| ...)` evaluates the body in a function
/// that is [compiled for the instruction set](Simd::enabled), with that set's token.
macro_rules! vectorized {
    ($set:expr, $state:expr, |$simd:ident, $name:pat_param| $work:expr) => {
        $crate::accel::with_simd!($set, $simd => $crate::accel::Simd::enabled(
            $simd,
            $state,
            #[inline(always)]
            |$name| $work,
        ))
    };
}

pub(crate) use {vectorized, with_simd};

impl InstructionSet {
    pub const SCALAR: Self = Self::Scalar(One);

    /// The instruction sets that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        let level = Level::new();
        let sets = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().and_then(simd::Avx512::detect).map(Self::Avx512),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().map(Eight).map(Self::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_sse2().map(Eight).map(Self::Sse2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Eight).map(Self::Neon),
            Some(Self::SCALAR),
        ];
        sets.into_iter().flatten().collect()
    }

    /// The instruction set that the environment variable `LANCER_SIMD` names, or else the fastest.
    pub fn chosen() -> Result<Self, String> {
        let available = Self::available();
        let Some(wanted) = std::env::var_os("LANCER_SIMD").filter(|name| !name.is_empty()) else {
            return Ok(available[0]);
        };
        available.iter().copied().find(|set| wanted.eq_ignore_ascii_case(set.name())).ok_or_else(
            || {
                let names: Vec<_> = available.iter().map(|set| set.name()).collect();
                format!(
                    "LANCER_SIMD is {wanted:?}, but this processor has only {}",
                    names.join(", ")
                )
            },
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512(_) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2(_) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2(_) => "sse2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Scalar(_) => "scalar",
        }
    }

    /// Runs plain code with this instruction set [enabled](Simd::enabled), so that the compiler can
    /// use it to vectorise loops.
    #[inline(always)]
    pub fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        with_simd!(self, simd => simd.enabled(state, work))
    }

    /// Calls `step` for each of `rays`, and also for the inactive rays in their groups.
    ///
    /// This is how a formula that is written for one ray gets the speed of vectors: if every
    /// function that `step` calls is inlined, and it has no loop and no index that can be out of
    /// bounds, the compiler vectorises the loop over a group.
    #[inline(always)]
    pub fn for_each<T>(self, rays: RayMask, columns: &mut T, step: impl Fn(&mut T, usize)) {
        let [] = self.test_each(
            rays,
            columns,
            #[inline(always)]
            move |columns, ray| {
                step(columns, ray);
                []
            },
        );
    }

    /// Like [`for_each`](Self::for_each), with a `step` that returns some truth values. Returns for
    /// each of those the subset of `rays` for which it held.
    #[inline(always)]
    pub fn test_each<T, const N: usize>(
        self,
        rays: RayMask,
        columns: &mut T,
        step: impl Fn(&mut T, usize) -> [bool; N],
    ) -> [RayMask; N] {
        if rays.is_empty() {
            return [RayMask::NONE; N];
        }
        with_simd!(self, simd => simd.enabled(
            columns,
            #[inline(always)]
            move |columns| test_groups(simd, rays, columns, step),
        ))
    }
}

#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "plain loops of a fixed length vectorise most surely"
)]
fn test_groups<S: Simd, T, const N: usize>(
    simd: S,
    rays: RayMask,
    columns: &mut T,
    step: impl Fn(&mut T, usize) -> [bool; N],
) -> [RayMask; N] {
    const MOST_LANES: usize = 16;
    let mut masks = [RayMask::NONE; N];
    // The groups are counted, and not found by their bits, for the compiler then sees more easily
    // that a group's lanes lie side by side.
    for group in (0..BUNDLE_SIZE / S::LANES).map(|index| rays.group(simd, index)) {
        if group.is_empty() {
            continue;
        }
        let mut results = [[0.0; MOST_LANES]; N];
        for lane in 0..S::LANES {
            let held = step(columns, group.first() + lane);
            for index in 0..N {
                results[index][lane] = if held[index] { 1.0 } else { 0.0 };
            }
        }
        for index in 0..N {
            masks[index] |= group.rays_where(simd.read(&results[index]).greater(0.0));
        }
    }
    masks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accel::Soa;

    #[test]
    fn every_instruction_set_runs_a_formula_and_finds_where_it_holds() {
        for instruction_set in InstructionSet::available() {
            let mut values = Soa::from_fn(|ray| [0.0, 2.0, f32::NAN, -1.0, 1e-30][ray % 5]);
            let [negative] =
                instruction_set.test_each(RayMask::first(61), &mut values, |all, ray| {
                    all[ray] *= -3.0;
                    [all[ray] < 0.0]
                });
            assert!(negative.eq((0..61).filter(|ray| [1, 4].contains(&(ray % 5)))));
            assert_eq!([values[1], values[58]], [-6.0, 3.0]);
        }
    }
}
