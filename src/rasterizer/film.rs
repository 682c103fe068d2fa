//! From the grid of samples to pixels. Each pixel is `Σ w·colour / Σ w`, as in the ray tracer.

use crate::raster::{SampleColor, SampleGrid};
use crate::render::{Image, Sum, in_range};
use crate::sampling::filter::FilterTable;
use crate::scene::Settings;
use rayon::prelude::*;

/// The threads work on this many rows of pixels before their sums are added to the image's.
const ROWS_AT_ONCE: usize = 64;

/// Makes the image. `row_of_samples` shades one row of the grid, and is called once for each.
pub(super) fn resolve(
    settings: &Settings,
    grid: SampleGrid,
    has_alpha: bool,
    row_of_samples: impl Fn(i32) -> Vec<SampleColor> + Sync,
) -> Image {
    let [width, height] = grid.image.map(|count| count as usize);
    let pixel = |[red, green, blue, transparency]: SampleColor| {
        [red, green, blue, 1.0 - transparency.min(1.0)].map(in_range)
    };
    let mut pixels = vec![[0.0; 4]; width * height];
    if grid.side == 1 && grid.margin == 0 {
        pixels.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            row.iter_mut()
                .zip(row_of_samples(y as i32))
                .for_each(|(own, color)| *own = pixel(color));
        });
    } else {
        let sums = filtered(&settings.filter, grid, row_of_samples);
        let mean = |sum: Sum| pixel(sum.value.map(|value| in_range(value / sum.weight)));
        pixels.iter_mut().zip(sums).for_each(|(own, sum)| *own = mean(sum));
    }
    let ([width, height], output_encoding) = (grid.image, settings.output_encoding);
    Image {
        width,
        height,
        pixels,
        stages: Vec::new(),
        has_alpha,
        output_encoding,
        holds_light: true,
    }
}

/// The weighted sums of all pixels.
fn filtered(
    filter: &FilterTable,
    grid: SampleGrid,
    row_of_samples: impl Fn(i32) -> Vec<SampleColor> + Sync,
) -> Vec<Sum> {
    let [width, height] = grid.image.map(|count| count as usize);
    let (side, border) = (grid.side as usize, 2 * grid.margin as usize);
    // The samples of sampled pixel (x, y) reach the image's pixels from (x − border, y − border) to
    // (x, y).
    let sums_of_row = |y: usize| {
        let mut sums = vec![Sum::default(); width * (border + 1)];
        for down in 0..side {
            for (column, color) in row_of_samples((y * side + down) as i32).into_iter().enumerate()
            {
                let place = [column % side, down].map(|cell| (cell as f32 + 0.5) / side as f32);
                let weights = filter.weights(FilterTable::row(place)).chunks(border + 1);
                for (row, weights) in sums.chunks_mut(width).zip(weights) {
                    let reached = (column / side..).map(|x| x.wrapping_sub(border)).zip(weights);
                    for (x, &weight) in reached.filter(|(x, _)| *x < width) {
                        row[x].add(color.map(|value| in_range(value) * weight), weight);
                    }
                }
            }
        }
        sums
    };
    let mut totals = vec![Sum::default(); width * height];
    for rows in Vec::from_iter(0..height + border).chunks(ROWS_AT_ONCE) {
        let parts: Vec<_> = rows.par_iter().map(|&y| sums_of_row(y)).collect();
        for (&y, sums) in rows.iter().zip(parts) {
            let reached = (y..).map(|y| y.wrapping_sub(border)).zip(sums.chunks(width));
            for (y, row) in reached.filter(|(y, _)| *y < height) {
                totals[y * width..]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(total, sum)| total.add(sum.value, sum.weight));
            }
        }
    }
    totals
}
