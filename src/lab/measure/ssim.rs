//! Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004): 1 for equal images.

use super::{Plane, Planes, kernel, normalised};
use crate::render::Rect;

/// Each window is a Gaussian with σ = 1.5, cut off this far from its centre.
const REACH: i32 = 5;

/// The SSIM of two images, averaged over the channels. The values must be encoded for display, from
/// 0 to 1.
pub(in crate::lab) fn ssim(a: &Planes, b: &Planes) -> f64 {
    a.iter().zip(b).map(|(a, b)| of_channel(a, b)).sum::<f64>() / 3.0
}

/// The SSIM of one channel: `(2μaμb + c1)/(μa² + μb² + c1) · (2σab + c2)/(σa² + σb² + c2)`, where
/// μ, σ² and σab are the means, variances and covariance within a window. It is averaged over the
/// windows that lie wholly within the image, or over all windows if none does.
fn of_channel(a: &Plane, b: &Plane) -> f64 {
    let (c1, c2) = (0.01 * 0.01, 0.03 * 0.03);
    let window = normalised(kernel(REACH, |x| (-x * x / 4.5).exp()));
    let local = |plane: &Plane| plane.filtered(&window, &window);
    let (mean_a, mean_b) = (local(a), local(b));
    let (product, squares) =
        (local(&a.zip(b, |a, b| a * b)), local(&a.zip(b, |a, b| a * a + b * b)));
    let similarity = |k: usize| {
        let (mean_a, mean_b) = (mean_a.values[k], mean_b.values[k]);
        let (joint, apart) = (mean_a * mean_b, mean_a * mean_a + mean_b * mean_b);
        (2.0 * joint + c1) / (apart + c1) * (2.0 * (product.values[k] - joint) + c2)
            / (squares.values[k] - apart + c2)
    };
    let map = Plane { width: a.width, values: (0..a.values.len()).map(similarity).collect() };
    let inner = Rect::of_size(a.width as u32, a.height() as u32).grown(-REACH);
    if inner.area() > 0 { map.part(inner).mean() } else { map.mean() }
}
