//! Perlin's gradient noise, and sums of it at ever finer scales.

use super::lookup::split;
use crate::math::{Point64, Vector, Vector64, hash};

/// Smooth noise within about [−1, 1]. It is zero at whole coordinates, where it has a random
/// gradient, and blends between these with a curve whose first two derivatives vanish there.
pub(super) fn noise(point: Point64) -> f32 {
    let [(x, fx), (y, fy), (z, fz)] = [point.x, point.y, point.z].map(split);
    let corner = |dx: i64, dy: i64, dz: i64| {
        let key = ((x + dx) as u64)
            .wrapping_add(((y + dy) as u64) << 21)
            .wrapping_add(((z + dz) as u64) << 42);
        gradient(hash(0, key)).dot(&Vector::new(fx - dx as f32, fy - dy as f32, fz - dz as f32))
    };
    let blend =
        |from: f32, to: f32, t: f32| from + (to - from) * t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    let edge = |dy, dz| blend(corner(0, dy, dz), corner(1, dy, dz), fx);
    let face = |dz| blend(edge(0, dz), edge(1, dz), fy);
    blend(face(0), face(1), fz)
}

fn gradient(bits: u64) -> Vector {
    Vector::from([0, 16, 32].map(|shift| f32::from((bits >> shift) as i16) / 32768.0))
}

/// `Σ noise(2ᵏp)/2ᵏ`: rolling, like hills or clouds.
pub(super) fn fractal(point: Point64, octaves: u32) -> f32 {
    terms(point, octaves).sum()
}

/// `Σ |noise(2ᵏp)|/2ᵏ`: creased at every scale, like smoke.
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
