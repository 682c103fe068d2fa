//! Random numbers by hashing. There is no generator state, so the same inputs give the same bits on
//! any thread.

/// Mixes two numbers into 64 random-looking bits, with the finaliser of SplitMix64.
#[inline]
pub(crate) const fn hash(state: u64, value: u64) -> u64 {
    let mut bits = state.wrapping_add(value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Turns 64 random bits into a point in [0, 1)². Each coordinate uses 24 bits, which is as many as
/// an `f32` holds exactly.
#[inline]
pub(crate) fn unit_square(bits: u64) -> [f32; 2] {
    let fraction = |half: u32| (half >> 8) as f32 / (1 << 24) as f32;
    [fraction(bits as u32), fraction((bits >> 32) as u32)]
}
