//! Pseudorandom permutations that need no table: each index is mapped on its own.

use crate::math::hash;

/// The position of `index` in a pseudorandom permutation of `0..count` that `key` selects.
/// Repeating [`permute`] until the result is in range leaves a one-to-one map of that range.
pub(super) fn shuffle(mut index: u32, count: u32, key: u64) -> u32 {
    loop {
        index = permute(index, count, [key as u32, (key >> 32) as u32]);
        if index < count {
            return index;
        }
    }
}

/// Like [`shuffle`], but over all keys each index goes to every position equally often. That matters
/// where the position becomes a coordinate, and a random rotation of the result ensures it.
#[inline]
pub(super) fn shuffle_evenly(index: u32, count: u32, key: u64) -> u32 {
    let rotation = ((hash(key, 0) >> 32) * u64::from(count)) >> 32;
    (shuffle(index, count, key) + rotation as u32) % count
}

/// A pseudorandom permutation of the numbers below the least power of two that is at least `count`.
/// It is selected by the two halves of a key. Each of its steps is a one-to-one map of those
/// numbers.
#[inline(always)]
pub(crate) fn permute(mut index: u32, count: u32, [low, high]: [u32; 2]) -> u32 {
    let bits = u32::BITS - (count - 1).leading_zeros();
    let (mask, half_width) = ((1 << bits) - 1, bits.div_ceil(2).max(1));
    for &round_key in &[low, low >> 16 | high << 16, high, high >> 16] {
        index = index.wrapping_add(round_key).wrapping_mul(round_key >> 7 | 1) & mask;
        index ^= index >> half_width;
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shuffling_is_a_permutation() {
        for count in [1, 2, 3, 16, 17, 100, crate::limits::SAMPLES] {
            for key in 0..20 {
                let mut order: Vec<_> =
                    (0..count).map(|index| shuffle(index, count, hash(key, 0))).collect();
                order.sort_unstable();
                assert!(order.into_iter().eq(0..count));
            }
        }
    }
}
