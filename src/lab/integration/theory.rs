//! The slopes of log error against log N that theory predicts for large N.
//!
//! One point in each of N cells errs only in the cells that an edge crosses. In d dimensions those
//! are N^(1−1/d), each with a variance of about 1/N², so the slope is −1/2 − 1/2d. Where the
//! function is smooth, each cell has a variance of about N^(−2−2/d), and the slope is −1/2 − 1/d
//! (Mitchell, 1996). Scrambled nets reach −3/2 on smooth functions (Owen, 1997), apart from powers
//! of log N.

use super::Integrand;

/// The slope for a built-in sampler, as the numerator and the denominator of its magnitude.
pub(super) fn slope(sampler: &str, integrand: Integrand, dimensions: u32) -> Option<[u32; 2]> {
    const RANDOM: [u32; 2] = [1, 2];
    const LINEAR: [u32; 2] = [1, 1];
    let [on_edge, on_step, on_smooth] = match (sampler, dimensions) {
        // A Poisson disk's spectrum does not fall to 0 at low frequencies, so it gains only a
        // constant factor over independent points (Pilleboue and others, 2015).
        ("uniform" | "poisson", _) => [RANDOM; 3],
        ("jittered", 2) => [[3, 4], [3, 4], LINEAR],
        // The rest are also stratified in N thin columns, of which a step crosses only one.
        ("halton", 2) => [[3, 4], LINEAR, LINEAR],
        // The correlation shifts each of the √N rows as a whole, by about 1/√N. Their errors
        // average out only as √N independent ones do, so even a smooth function converges with −1/2
        // − 1/4.
        ("multijittered", 2) => [[3, 4], LINEAR, [3, 4]],
        ("sobol" | "adaptive" | "pmj02" | "zsobol", 2) => [[3, 4], LINEAR, [3, 2]],
        ("halton", _) => [[5, 8], LINEAR, LINEAR],
        ("sobol" | "adaptive", _) => [[5, 8], LINEAR, [3, 2]],
        // Two pairs of dimensions that are stratified only on their own meet at random.
        ("jittered" | "multijittered" | "pmj02" | "zsobol", _) => [RANDOM; 3],
        _ => return None,
    };
    Some(match integrand {
        Integrand::Disc | Integrand::Triangle => on_edge,
        Integrand::Step => on_step,
        Integrand::Gaussian | Integrand::Bilinear => on_smooth,
    })
}
