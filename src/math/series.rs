//! Rounding, powers and trigonometry in plain arithmetic. The standard library's versions are
//! function calls, which keep the compiler from vectorising a loop over many rays.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, PI};

/// The constant 1.5·2²³. An `f32` of this size has no bits for a fraction, so adding it to a small
/// number rounds that number, and leaves the integer in the low bits of the sum.
const ROUNDER: f32 = 12_582_912.0;
/// The constant 1.5·2⁵², which does the same for an `f64`.
const ROUNDER_64: f64 = 6_755_399_441_055_744.0;

/// Rounds a number between 0 and 65,535 to the nearest integer.
#[inline(always)]
pub(crate) fn nearest_whole(x: f32) -> u16 {
    (x + ROUNDER).to_bits() as u16
}

/// Splits a number into its floor and its fractional part. A number that is too large to have a
/// useful fraction, or is NaN, counts as 0.
#[inline(always)]
pub(crate) fn split(x: f64) -> (i64, f32) {
    let x = if x.abs() < 1e15 { x } else { 0.0 };
    let whole = floor(x);
    ((whole + ROUNDER_64).to_bits().wrapping_sub(ROUNDER_64.to_bits()) as i64, (x - whole) as f32)
}

/// The greatest integer that is at most x, for x within ±2⁵¹.
#[inline(always)]
pub(crate) fn floor(x: f64) -> f64 {
    let nearest = (x + ROUNDER_64) - ROUNDER_64;
    if nearest > x { nearest - 1.0 } else { nearest }
}

/// `log₂ x` for a positive x. Zero gives −127.
#[inline(always)]
pub(crate) fn log2(x: f32) -> f32 {
    // x = m·2^e with m near 1, and ln m = 2·(s + s³/3 + s⁵/5 + …) for s = (m − 1)/(m + 1).
    let e = (x.to_bits() as i32).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m = f32::from_bits(x.to_bits().wrapping_sub((e << 23) as u32));
    let s = (m - 1.0) / (m + 1.0);
    let ln_m = 2.0 * s * polynomial(s * s, [1.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0]);
    e as f32 + ln_m * (1.0 / LN_2)
}

/// `2^y` for y ≤ 0. The result is 0 unless y is above `least`, which must be at least −125.
#[inline(always)]
fn exp2(y: f32, least: f32) -> f32 {
    // y = k + f with k whole, and 2^f = exp(f·ln 2).
    let rounded = y + ROUNDER;
    let f = y - (rounded - ROUNDER);
    let exp = [1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
    let result = polynomial(f * LN_2, exp).to_bits().wrapping_add(rounded.to_bits() << 23);
    if y > least { f32::from_bits(result) } else { 0.0 }
}

/// `x^n` for x in [0, 1] and n ≥ 0, as `2^(n·log₂ x)`. Results below 2⁻⁴⁰ become 0.
#[inline(always)]
pub(crate) fn power(x: f32, n: f32) -> f32 {
    exp2(n * log2(x), -40.0)
}

/// `e^x` for x ≤ 0. Results below 2⁻¹⁰⁰ become 0.
#[inline(always)]
pub(crate) fn exp(x: f32) -> f32 {
    exp2(x * LOG2_E, -100.0)
}

/// `|sin πx|`, for x within ±2²².
#[inline(always)]
pub(crate) fn abs_sin_pi(x: f32) -> f32 {
    // The function repeats at every integer, and sin 2a = 2·sin a·cos a.
    let (sin, cos) = sin_cos((x - ((x + ROUNDER) - ROUNDER)).abs() * FRAC_PI_2);
    2.0 * sin * cos
}

/// The sine and the cosine of an angle within ±π/4, by Taylor's series.
#[inline(always)]
pub(super) fn sin_cos(x: f32) -> (f32, f32) {
    (
        x * polynomial(x * x, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0]),
        polynomial(x * x, [1.0, -1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40320.0]),
    )
}

/// The angle from 0 to π that has this cotangent (Abramowitz and Stegun, formula 4.4.49).
#[inline(always)]
pub(crate) fn arccot(cotangent: f32) -> f32 {
    const ATAN: [f32; 9] = [
        1.0,
        -0.333_331_45,
        0.199_935_51,
        -0.142_089,
        0.106_562_64,
        -0.075_289_64,
        0.042_909_615,
        -0.016_165_737,
        0.002_866_225_7,
    ];
    let is_steep = cotangent.abs() <= 1.0;
    let x = if is_steep { -cotangent } else { 1.0 / cotangent };
    let nearest_axis = if is_steep {
        FRAC_PI_2
    } else if cotangent > 0.0 {
        0.0
    } else {
        PI
    };
    nearest_axis + x * polynomial(x * x, ATAN)
}

/// The angle of the point (x, y) from the x axis, from −π to π. The origin has angle 0.
#[inline(always)]
pub(crate) fn atan2(y: f32, x: f32) -> f32 {
    let cotangent = x / y.abs();
    if cotangent.is_nan() { 0.0 } else { arccot(cotangent).copysign(y) }
}

/// `c₀ + c₁·x + c₂·x² + …`, by Horner's rule.
#[inline(always)]
fn polynomial<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let mut sum = coefficients[N - 1];
    for index in (0..N - 1).rev() {
        sum = sum * x + coefficients[index];
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_standard_library() {
        for x in (1..=10_000).map(|step| step as f32 / 10_000.0) {
            for n in [0.0, 0.3, 1.0, 5.0, 32.0, 1000.0, 1e9] {
                assert!((power(x, n) - x.powf(n)).abs() < 1e-6, "{x}^{n} is not {}", power(x, n));
            }
            let angle = (2.0 * x - 1.0) * std::f32::consts::FRAC_PI_4;
            let (sin, cos) = sin_cos(angle);
            assert!((sin - angle.sin()).abs() < 1e-6 && (cos - angle.cos()).abs() < 1e-6);
            let angle = f64::from(x) * std::f64::consts::PI;
            assert!((arccot(angle.tan().recip() as f32) - angle as f32).abs() < 1e-6, "{angle}");
            let (sin, cos) = (2.0 * angle).sin_cos();
            let (sin, cos) = (7.0 * sin as f32, 7.0 * cos as f32);
            assert!((atan2(sin, cos) - sin.atan2(cos)).abs() < 1e-6, "{angle}");
            let wide = 60.0 * x;
            assert!((exp(-wide) / (-wide).exp() - 1.0).abs() < 5e-7 * (1.0 + wide), "{wide}");
            assert!((log2(wide * wide) - (wide * wide).log2()).abs() < 2e-6, "{wide}");
            let wide = f64::from(wide - 30.0);
            let sine = (wide * std::f64::consts::PI).sin().abs() as f32;
            assert!((abs_sin_pi(wide as f32) - sine).abs() < 1e-6, "{wide}");
            assert_eq!(split(wide * 1e3).0, (wide * 1e3).floor() as i64);
        }
        assert_eq!([atan2(0.0, -1.0), atan2(-0.0, -1.0), atan2(0.0, 0.0)], [PI, -PI, 0.0]);
        assert_eq!([exp(0.0), exp(f32::NEG_INFINITY), log2(8.0)], [1.0, 0.0, 3.0]);
        assert_eq!(
            [-3.0, -0.25, 9e14, f64::NAN].map(split),
            [(-3, 0.0), (-1, 0.75), (9e14 as i64, 0.0), (0, 0.0)]
        );
        assert_eq!([power(0.0, 2.0), power(0.0, 0.0), power(1.0, 77.0)], [0.0, 1.0, 1.0]);
    }
}
