//! Perlin's gradient noise, and sums of it at ever finer scales.

use crate::math::{Point64, Vector, Vector64, hash, split};

/// The gradients: random vectors in the cube from −1 to 1.
pub(crate) static GRADIENTS: [[f32; 3]; 256] = {
    let (mut all, mut index) = ([[0.0; 3]; 256], 0);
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
/// gradient, and in between it blends those of the eight corners around.
fn noise(point: Point64) -> f32 {
    let (cell, within) = lattice_cell(point);
    blend(within, |corner| GRADIENTS[usize::from(gradient_index(cell, corner))].into())
}

/// The least corner of the lattice's cell around a point, and the point's offset from that corner.
#[inline(always)]
pub(crate) fn lattice_cell(point: Point64) -> ([i64; 3], Vector) {
    let [(x, fx), (y, fy), (z, fz)] = [split(point.x), split(point.y), split(point.z)];
    ([x, y, z], Vector::new(fx, fy, fz))
}

/// Hashes one of a cell's corners to a random byte. Bits 0, 1 and 2 of `corner` are its offset
/// along x, y and z.
#[inline(always)]
pub(crate) fn gradient_index(cell: [i64; 3], corner: usize) -> u8 {
    const ODD: [u64; 4] = [hash(1, 0) | 1, hash(1, 1) | 1, hash(1, 2) | 1, hash(1, 3) | 1];
    // Each axis is multiplied separately, so the corners of a cell can share those products.
    let product = |axis: usize| {
        let offset = (corner >> axis & 1) as u64;
        (cell[axis] as u64).wrapping_mul(ODD[axis]).wrapping_add(offset * ODD[axis])
    };
    let mixed = product(0) ^ product(1) ^ product(2);
    ((mixed ^ mixed >> 32).wrapping_mul(ODD[3]) >> 56) as u8
}

/// Each corner contributes its gradient times the point's offset from it. The eight are blended
/// with `6t⁵ − 15t⁴ + 10t³`, whose first two derivatives are zero at the lattice points.
#[inline(always)]
pub(crate) fn blend(within: Vector, gradient: impl Fn(usize) -> Vector) -> f32 {
    let mut values = [0.0; 8];
    for (corner, value) in values.iter_mut().enumerate() {
        let offset = |axis: usize| within[axis] - (corner >> axis & 1) as f32;
        *value = gradient(corner).dot(&Vector::new(offset(0), offset(1), offset(2)));
    }
    let mix = |from: f32, to: f32, t: f32| {
        from + (to - from) * (t * t * t * (t * (6.0 * t - 15.0) + 10.0))
    };
    let edge = |first: usize| mix(values[first], values[first + 1], within.x);
    mix(mix(edge(0), edge(2), within.y), mix(edge(4), edge(6), within.y), within.z)
}

/// A sum of noise at ever finer scales, called octaves.
///
/// Fractal noise (fBm), `Σ noise(2ᵏp)/2ᵏ`, is smooth and rolling, like hills or clouds. Turbulence,
/// `Σ |noise(2ᵏp)|/2ᵏ`, has creases at every scale, as smoke has.
#[derive(Clone, Copy)]
pub(crate) struct NoiseSum {
    pub octaves: u32,
    pub is_turbulent: bool,
    /// The frequency of the first octave along each axis.
    pub frequencies: Vector64,
}

impl NoiseSum {
    pub(super) fn at(self, point: Point64) -> f32 {
        let term = |octave| self.term(octave, noise(self.octave_point(octave, point)));
        (0..self.octaves).map(term).sum()
    }

    /// Where one octave reads the noise.
    #[inline(always)]
    pub fn octave_point(self, octave: u32, point: Point64) -> Point64 {
        // Without a shift all octaves would be zero together at whole coordinates.
        let shift = Vector64::new(0.37, 0.61, 0.83) * f64::from(octave);
        let scale = self.frequencies * f64::from(1 << octave);
        (Vector64::new(point.x * scale.x, point.y * scale.y, point.z * scale.z) + shift).into()
    }

    /// What one octave adds to the sum, if it has read this noise.
    #[inline(always)]
    pub fn term(self, octave: u32, noise: f32) -> f32 {
        (if self.is_turbulent { noise.abs() } else { noise }) * (1.0 / (1 << octave) as f32)
    }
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
