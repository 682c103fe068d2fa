//! Owen's scrambling in base 2 (Owen, 1995). It swaps the halves of the unit interval or not, at
//! random, then the halves of each half, and so on. Every point becomes uniformly random, while
//! points that lay in different cells of a binary grid still do. The swaps come from a hash
//! (Burley, "Practical Hash-based Owen Scrambling", 2020).

use sobol_burley::parts::{hash, owen_scramble_rev, u32_to_f32_norm};

/// Scrambles a point whose binary digits are stored in reverse, with the digit for ½ in the lowest
/// bit.
#[inline(always)]
pub(super) fn scrambled(reversed: [u32; 2], key: u64) -> [f32; 2] {
    let coordinate = |digits, key| u32_to_f32_norm(owen_scramble_rev(digits, key).reverse_bits());
    [coordinate(reversed[0], key as u32), coordinate(reversed[1], (key >> 32) as u32)]
}

/// Scrambles the digits of an index in the same way. The first 2ᵏ indices become another aligned run
/// of 2ᵏ, in another order, so a sequence that is shuffled like this stays progressive.
#[inline(always)]
pub(super) fn shuffled(index: u32, key: u32) -> u32 {
    owen_scramble_rev(index.reverse_bits(), hash(key)).reverse_bits()
}
