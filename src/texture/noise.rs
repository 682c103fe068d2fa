//! Perlin's gradient noise, and sums of it at ever finer scales.

use crate::math::{Point64, Vector64, hash, split};
use nalgebra::Vector4;

/// The gradients: random vectors in the cube from −1 to 1. Each is padded with a fourth component
/// of 0, so that it fills a SIMD register.
static GRADIENTS: [[f32; 4]; 256] = {
    let (mut all, mut index) = ([[0.0; 4]; 256], 0);
    while index < 3 * 128 {
        let part = hash(0, index as u64) as i16 as f32 / 32768.0;
        // Store each gradient's opposite too, so that no direction is favoured.
        all[index / 3][index % 3] = part;
        all[index / 3 + 128][index % 3] = -part;
        index += 1;
    }
    all
};

/// Perlin noise, within about [−1, 1]. At each integer lattice point it is zero and has a random
/// gradient. In between, it blends with `6t⁵ − 15t⁴ + 10t³`, whose first two derivatives are zero
/// at the lattice points.
pub(super) fn noise(point: Point64) -> f32 {
    let [(x, fx), (y, fy), (z, fz)] = [point.x, point.y, point.z].map(split);
    let within = Vector4::new(fx, fy, fz, 0.0);
    // Each corner contributes gradient · offset. Blending is linear, so the three terms of that dot
    // product are blended as one SIMD vector and summed only at the end.
    let corner = |dx: i64, dy: i64, dz: i64| {
        let gradient = Vector4::from(GRADIENTS[usize::from(scramble([x + dx, y + dy, z + dz]))]);
        gradient.component_mul(&(within - Vector4::new(dx as f32, dy as f32, dz as f32, 0.0)))
    };
    let eased = within.map(|t| t * t * t * (t * (6.0 * t - 15.0) + 10.0));
    let blend = |from: Vector4<f32>, to: Vector4<f32>, share: f32| from + (to - from) * share;
    let edge = |dy, dz| blend(corner(0, dy, dz), corner(1, dy, dz), eased.x);
    let face = |dz| blend(edge(0, dz), edge(1, dz), eased.y);
    blend(face(0), face(1), eased.z).sum()
}

/// Hashes a lattice point to a random byte. Each axis is multiplied separately, so the corners of a
/// cell can share those products, and only the last multiplication is done for each corner.
#[inline(always)]
fn scramble([x, y, z]: [i64; 3]) -> u8 {
    const ODD: [u64; 4] = [hash(1, 0) | 1, hash(1, 1) | 1, hash(1, 2) | 1, hash(1, 3) | 1];
    let mixed = (x as u64).wrapping_mul(ODD[0])
        ^ (y as u64).wrapping_mul(ODD[1])
        ^ (z as u64).wrapping_mul(ODD[2]);
    ((mixed ^ mixed >> 32).wrapping_mul(ODD[3]) >> 56) as u8
}

/// Fractal noise (fBm), `Σ noise(2ᵏp)/2ᵏ`. It is smooth and rolling, like hills or clouds.
pub(super) fn fractal(point: Point64, octaves: u32) -> f32 {
    terms(point, octaves).sum()
}

/// Turbulence, `Σ |noise(2ᵏp)|/2ᵏ`. The absolute value adds creases at every scale, as in smoke.
pub(super) fn turbulence(point: Point64, octaves: u32) -> f32 {
    terms(point, octaves).map(f32::abs).sum()
}

fn terms(point: Point64, octaves: u32) -> impl Iterator<Item = f32> {
    (0..octaves).map(move |octave| {
        // Without a shift all octaves would be zero together at whole coordinates.
        let shift = Vector64::new(0.37, 0.61, 0.83) * f64::from(octave);
        let frequency = f64::from(1 << octave);
        noise(point * frequency + shift) / frequency as f32
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_vanishes_on_the_lattice_is_continuous_and_averages_zero() {
        assert_eq!(noise(Point64::new(3.0, -7.0, 11.0)), 0.0);
        let along = |step: i32| noise(Point64::new(0.013, 0.007, -0.011) * f64::from(step));
        let values: Vec<f32> = (-20_000..20_000).map(along).collect();
        assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.05));
        assert!((values.iter().sum::<f32>() / 40_000.0).abs() < 0.03);
        assert!(
            values.iter().any(|&value| value > 0.4)
                && values.iter().all(|value| value.abs() <= 1.0)
        );
    }
}
