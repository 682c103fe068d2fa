//! Value noise: random numbers on a lattice, blended smoothly.

use nalgebra::Vector3;

/// From −1 to 1.
pub fn noise(point: Vector3<f32>) -> f32 {
    let cell = point.map(f32::floor);
    let blend = (point - cell).map(|t| t * t * t * (t * (6.0 * t - 15.0) + 10.0));
    let corner = |corner: u32| {
        let step = Vector3::from_fn(|axis, _| (corner >> axis & 1) as f32);
        let mixed = (cell + step).iter().fold(0x51ed_270b_u32, |bits, &x| {
            let bits = (bits ^ x as i32 as u32).wrapping_mul(0x9e37_79b1);
            (bits ^ bits >> 15).wrapping_mul(0x85eb_ca6b).rotate_left(13)
        });
        let weight = step.zip_map(&blend, |step, t| if step > 0.0 { t } else { 1.0 - t }).product();
        weight * (mixed.wrapping_mul(0xc2b2_ae35) as f32 / u32::MAX as f32 * 2.0 - 1.0)
    };
    (0..8).map(corner).sum()
}

/// The layers of noise at ever finer scales, each turned against the last to hide the lattice.
pub fn layers(point: Vector3<f32>, count: usize) -> impl Iterator<Item = f32> {
    let turn = nalgebra::Rotation3::from_euler_angles(0.7, 1.1, 0.4);
    std::iter::successors(Some(turn * point), move |point| Some(turn * point * 2.03))
        .take(count)
        .map(noise)
}

/// Their sum, each about half as strong as the last.
pub fn fractal(point: Vector3<f32>, count: usize) -> f32 {
    layers(point, count).zip(0..).map(|(layer, index)| layer * 0.54f32.powi(index)).sum::<f32>()
        / 1.5
}
