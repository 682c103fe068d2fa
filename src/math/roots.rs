//! Finding where a function changes its sign.
//!
//! The formula for the roots of a quartic loses most of its digits in common cases, and beyond the
//! fourth degree there is no formula. So each root is first isolated in an interval of its own, and
//! then refined by Newton's method. Throughout, 0 counts as positive.

/// Newton's method doubles the correct digits with each step, so a step of this share of the interval
/// leaves an error of about its square.
const LAST_STEP: f64 = 1e-7;
/// If Newton's method has not arrived after this many steps, only bisection goes on.
const NEWTON_STEPS: usize = 16;
/// Each bisection halves the error, so this many leave 2⁻⁴⁴ of the interval.
const BISECTIONS: usize = 44;
/// The most times that a polynomial is halved. More are asked for only by one that is 0 but for
/// rounding, as when a ray runs along a surface.
const MOST_SPLITS: u32 = 200;

/// The place between `negative` and `positive` where a function changes its sign. It has those signs
/// at the two, and returns its value and its slope.
///
/// Newton's step is `x − f(x)/f′(x)`. Where that would leave the interval, the interval is halved.
#[inline]
pub(crate) fn refine(
    [mut negative, mut positive]: [f64; 2],
    guess: f64,
    function: impl Fn(f64) -> (f64, f64),
) -> f64 {
    let (mut x, last_step) = (guess, LAST_STEP * (positive - negative).abs());
    for step in 0..NEWTON_STEPS + BISECTIONS {
        let (value, slope) = function(x);
        *if value < 0.0 { &mut negative } else { &mut positive } = x;
        let next = x - value / slope;
        let is_within = (next - negative) * (next - positive) <= 0.0 && slope.is_finite();
        if is_within && (next - x).abs() <= last_step {
            return next;
        }
        x = if is_within && step < NEWTON_STEPS { next } else { (negative + positive) / 2.0 };
    }
    x
}

/// A polynomial of degree n = N − 1 for s from 0 to 1, in Bernstein's form, which is that of a Bézier
/// curve: `Σ cᵢ·C(n, i)·sⁱ·(1 − s)ⁿ⁻ⁱ`.
///
/// Its first and last coefficients are its values at 0 and 1. It changes its sign no more often than
/// its coefficients do (Descartes' rule of signs).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bernstein<const N: usize>(pub [f64; N]);

/// The binomial coefficients C(N − 1, i): a row of Pascal's triangle.
const fn binomials<const N: usize>() -> [f64; N] {
    let (mut row, mut i) = ([1.0; N], 1);
    while i < N {
        row[i] = row[i - 1] * (N - i) as f64 / i as f64;
        i += 1;
    }
    row
}

impl<const N: usize> Bernstein<N> {
    /// The product with another polynomial of the same degree. M must be 2N − 1.
    #[inline(always)]
    pub fn times<const M: usize>(self, other: Self) -> Bernstein<M> {
        const { assert!(M == 2 * N - 1) };
        let (own, whole) = (const { binomials::<N>() }, const { binomials::<M>() });
        let mut product = [0.0; M];
        for i in 0..N {
            for j in 0..N {
                product[i + j] += own[i] * own[j] / whole[i + j] * self.0[i] * other.0[j];
            }
        }
        Bernstein(product)
    }

    /// The value and the slope at `s`, by de Casteljau's algorithm: neighbouring coefficients are
    /// interpolated, again and again, until only one is left.
    #[inline(always)]
    pub fn at(self, s: f64) -> (f64, f64) {
        let mut c = self.0;
        for count in (2..N).rev() {
            for i in 0..count {
                c[i] += (c[i + 1] - c[i]) * s;
            }
        }
        (c[0] + (c[1] - c[0]) * s, (c[1] - c[0]) * (N - 1) as f64)
    }
}

/// A polynomial for s from 0 to 1, in whatever form keeps its digits best when it is halved.
pub(crate) trait Polynomial<const N: usize>: Copy {
    fn bernstein(&self) -> Bernstein<N>;

    /// Its parts from 0 to ½ and from ½ to 1, each stretched to run from 0 to 1.
    fn halves(&self) -> [Self; 2];

    /// Calls `found` with each s at which it changes its sign, in rising order. Their number is odd
    /// exactly if the signs at 0 and 1 differ, so that a ray never enters a surface without leaving.
    #[inline]
    fn sign_changes(&self, mut found: impl FnMut(f64)) {
        self.first_sign_changes(|s| {
            found(s);
            1.0
        });
    }

    /// The same, where `found` returns the s beyond which no more are wanted.
    #[inline]
    fn first_sign_changes(&self, found: impl FnMut(f64) -> f64) {
        Isolation { found, limit: 1.0, splits_left: MOST_SPLITS }.search(self, [0.0, 1.0]);
    }
}

impl<const N: usize> Polynomial<N> for Bernstein<N> {
    #[inline(always)]
    fn bernstein(&self) -> Self {
        *self
    }

    /// The halves' coefficients are the first and the last of each round of de Casteljau's algorithm.
    #[inline(always)]
    fn halves(&self) -> [Self; 2] {
        let (mut first, mut second) = (self.0, self.0);
        for (round, leftmost) in first.iter_mut().enumerate().skip(1) {
            for i in 0..N - round {
                second[i] = (second[i] + second[i + 1]) / 2.0;
            }
            *leftmost = second[0];
        }
        [Self(first), Self(second)]
    }
}

/// A search for the sign changes of one polynomial.
struct Isolation<F> {
    found: F,
    limit: f64,
    splits_left: u32,
}

impl<F: FnMut(f64) -> f64> Isolation<F> {
    /// Halves a part of the polynomial until its coefficients change their sign at most once.
    fn search<const N: usize>(&mut self, part: &impl Polynomial<N>, [from, to]: [f64; 2]) {
        let polynomial @ Bernstein(c) = part.bernstein();
        // Bit i is set if the coefficient i has another sign than the one before it.
        let changes =
            (1..N).fold(0u32, |all, i| all | u32::from((c[i - 1] < 0.0) != (c[i] < 0.0)) << i);
        if changes == 0 || from > self.limit {
            return;
        }
        if !changes.is_power_of_two() && self.splits_left > 0 {
            let ([first, second], middle) = (part.halves(), (from + to) / 2.0);
            self.splits_left -= 1;
            self.search(&first, [from, middle]);
            self.search(&second, [middle, to]);
        } else if (c[0] < 0.0) != (c[N - 1] < 0.0) {
            // One change means exactly one root. If the splits have run out, an odd number is taken
            // for one. The first guess is where the polygon through the coefficients crosses zero.
            let i = changes.trailing_zeros() as usize;
            let guess = (i as f64 - c[i] / (c[i] - c[i - 1])) / (N - 1) as f64;
            let ends = if c[0] < 0.0 { [0.0, 1.0] } else { [1.0, 0.0] };
            self.limit =
                (self.found)(from + (to - from) * refine(ends, guess, |s| polynomial.at(s)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    #[test]
    fn a_product_of_linear_factors_gives_back_their_roots() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..2000 {
            let mut roots = [(); 4].map(|()| random.random_range(-0.5..1.5));
            roots.sort_by(f64::total_cmp);
            let [a, b, c, d] = roots.map(|root| Bernstein([-root, 1.0 - root]));
            let mut found = Vec::new();
            a.times::<3>(b).times::<5>(c.times(d)).sign_changes(|s| found.push(s));
            let within = Vec::from_iter(roots.into_iter().filter(|root| (0.0..1.0).contains(root)));
            assert_eq!(found.len(), within.len(), "{roots:?}");
            assert!(found.iter().zip(within).all(|(a, b)| (a - b).abs() < 1e-9), "{roots:?}");
        }
    }

    #[test]
    fn a_jump_is_found_although_newton_cannot_help() {
        let found = refine([0.0, 1.0], 0.9, |x| (if x < 0.3 { -1.0 } else { 1.0 }, 0.0));
        assert!((found - 0.3).abs() < 1e-12);
    }
}
