//! Choosing, as the program starts, the widest vector instructions that the processor has.

use super::kernel::lanes;
use super::query::Query;
use super::traverse::{self, Workspace};
use super::{Accel, Bundle, RayMask, Soa, scalar};
use fearless_simd::{Level, Simd};

#[derive(Clone, Copy, Debug)]
pub(crate) enum InstructionSet {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse2(fearless_simd::Sse2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    /// No vector instructions: rays are traced one at a time, by the kernels' scalar counterparts.
    Scalar,
}

/// Evaluates the first expression with `$simd` bound to the instruction set's SIMD token, or the
/// second expression if the set is `Scalar`.
macro_rules! with_vectors {
    ($set:expr, $simd:ident => $vector:expr, else $scalar:expr) => {
        match $set {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            InstructionSet::Avx2($simd) => $vector,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            InstructionSet::Sse2($simd) => $vector,
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon($simd) => $vector,
            InstructionSet::Scalar => $scalar,
        }
    };
}

impl InstructionSet {
    /// The instruction sets that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        let level = Level::new();
        let sets = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().map(Self::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_sse2().map(Self::Sse2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
            Some(Self::Scalar),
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
            Self::Avx2(_) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2(_) => "sse2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Scalar => "scalar",
        }
    }

    pub(super) fn trace(
        self,
        accel: &Accel,
        rays: &Bundle,
        workspace: &mut Workspace,
        query: &mut impl Query,
    ) {
        with_vectors!(self, simd => traverse::trace(simd, accel, rays, workspace, query),
            else one_by_one(accel, rays, query));
    }

    /// The subset of `rays` whose entry in `values` is greater than 0.
    #[inline]
    pub fn positive(self, values: &Soa, rays: RayMask) -> RayMask {
        rays.within(with_vectors!(self, simd => lanes::positive(simd, values),
            else RayMask(rays.fold(0, |set, ray| set | u64::from(values[ray] > 0.0) << ray))))
    }

    /// Runs `work` with this instruction set enabled. The compiler can use its instructions only in
    /// code that is inlined into `work`.
    #[inline(always)]
    pub fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        with_vectors!(self, simd => simd.vectorize(work), else work())
    }
}

/// Answers a query without vector instructions, by the scalar BVH traversal of each ray in turn.
fn one_by_one<Q: Query>(accel: &Accel, rays: &Bundle, query: &mut Q) {
    for ray in rays.rays {
        scalar::walk(accel, &rays.ray(ray), query.limits()[ray], Q::VIEWER, |record, is_opaque| {
            query.accept(ray, record, is_opaque);
            if query.searching().contains(ray) { query.limits()[ray] } else { 0.0 }
        });
    }
}
