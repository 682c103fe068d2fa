//! Measures of the difference between two images.

pub(super) mod error_spectrum;
pub(super) mod flip;
pub(super) mod hdr_flip;
pub(super) mod ssim;

use crate::render::Rect;

/// One channel of an image.
#[derive(Clone)]
pub(super) struct Plane {
    pub width: usize,
    pub values: Vec<f32>,
}

/// The red, green and blue channels of an image.
pub(super) type Planes = [Plane; 3];

impl Plane {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self { width: self.width, values: self.values.iter().map(|&value| change(value)).collect() }
    }

    pub fn zip(&self, other: &Self, join: impl Fn(f32, f32) -> f32) -> Self {
        Self {
            width: self.width,
            values: self.values.iter().zip(&other.values).map(|(&a, &b)| join(a, b)).collect(),
        }
    }

    pub fn mean(&self) -> f64 {
        self.values.iter().map(|&value| f64::from(value)).sum::<f64>() / self.values.len() as f64
    }

    pub fn part(&self, part: Rect) -> Self {
        let rows = self.values.chunks(self.width).skip(part.min[1] as usize).take(part.height());
        Self {
            width: part.width(),
            values: rows
                .flat_map(|row| &row[part.min[0] as usize..][..part.width()])
                .copied()
                .collect(),
        }
    }

    /// Applies a separable filter, with the kernel `across` along the rows and `down` along the
    /// columns. The edge pixels are repeated beyond the image.
    pub fn filtered(&self, across: &[f32], down: &[f32]) -> Self {
        let add = |sums: &mut [f32], values: &[f32], weight: f32| {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * weight)
        };
        let (width, reach) = (self.width, across.len() / 2);
        let (mut values, mut padded) = (vec![0.0; self.values.len()], vec![0.0; width + 2 * reach]);
        for (y, row) in values.chunks_mut(width).enumerate() {
            padded.fill(0.0);
            for (step, &weight) in down.iter().enumerate() {
                let source = (y + step).saturating_sub(down.len() / 2).min(self.height() - 1);
                add(&mut padded[reach..], &self.values[source * width..][..width], weight);
            }
            let (first, last) = (padded[reach], padded[reach + width - 1]);
            padded[..reach].fill(first);
            padded[reach + width..].fill(last);
            across.iter().enumerate().for_each(|(step, &weight)| add(row, &padded[step..], weight));
        }
        Self { width, values }
    }
}

/// Makes a kernel by evaluating `weight` at the integers from `−reach` to `reach`.
fn kernel(reach: i32, weight: impl Fn(f32) -> f32) -> Vec<f32> {
    (-reach..=reach).map(|x| weight(x as f32)).collect()
}

/// Scales a kernel so that its positive weights sum to 1, and its negative ones, if any, to −1.
fn normalised(kernel: Vec<f32>) -> Vec<f32> {
    let total = |sign: f32| kernel.iter().map(|weight| (weight * sign).max(0.0)).sum::<f32>();
    kernel.iter().map(|&weight| weight / total(if weight < 0.0 { -1.0 } else { 1.0 })).collect()
}

/// The squared difference at each pixel, averaged over the three channels.
pub(super) fn squared_error(a: &Planes, b: &Planes) -> Plane {
    let [red, green, blue] = [0, 1, 2].map(|k| a[k].zip(&b[k], |a, b| (a - b) * (a - b)));
    red.zip(&green, |a, b| a + b).zip(&blue, |a, b| (a + b) / 3.0)
}

/// The mean, over all pixels and channels, of the product of two images.
pub(super) fn mean_product(a: &Planes, b: &Planes) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.zip(b, |a, b| a * b).mean()).sum::<f64>() / 3.0
}

pub(super) fn luminance([red, green, blue]: &Planes) -> Plane {
    red.zip(green, |red, green| 0.2126 * red + 0.7152 * green)
        .zip(blue, |sum, blue| sum + 0.0722 * blue)
}

/// The peak signal-to-noise ratio in decibels, for a peak of 1.
pub(super) fn psnr(rmse: f64) -> f64 {
    -20.0 * rmse.log10()
}
