//! Finding the parts of a picture that are hardest to sample.

use super::effort::effort;
use super::runner::{Runner, toned};
use crate::error::Error;
use crate::lab::measure::{Plane, squared_error};
use crate::render::{Rect, TileScheduler};
use crate::sampling::{FilterKind, SamplerKind};
use crate::scene::Scene;

/// The limit on a region's cost, which is its area times the [`effort`] of one sample.
const BUDGET: f64 = 80_000.0;
pub(in crate::lab) const LARGEST: [usize; 2] = [256, 192];

/// Chooses the region to measure. It is the whole picture if that is within the budget, and
/// otherwise the part in which two quick renders differ most.
pub(super) fn affordable(scene: &Scene) -> Result<Rect, Error> {
    let (settings, scheduler) = (&scene.world.settings, TileScheduler::default());
    let (sampler, filters) = (
        SamplerKind::named("jittered").expect("it is built in"),
        Vec::from_iter(FilterKind::named("box")),
    );
    let mut window = Rect::of_size(settings.width, settings.height);
    let quick = |seed| {
        let mut runner = Runner::new(scene, window, &scheduler, 1.0);
        let rendered = runner.render(&runner.scene_with(&sampler, 1, seed)?, &filters)?;
        Ok::<_, Error>(toned(&rendered[0].0, settings.output_encoding))
    };
    let errors = squared_error(&quick(0)?, &quick(1)?);
    // The hardest part also tends to cost the most per sample, so measure the cost and shrink the
    // region a few times over.
    for _ in 0..3 {
        let area = (BUDGET / effort(&scene.with_sampler(&sampler, 1, 0)?.world, window)?)
            .min((LARGEST[0] * LARGEST[1]) as f64);
        if window.area() as f64 > area {
            let height = ((area * 0.75).sqrt() as usize / 8 * 8).max(24).min(errors.height());
            window = hardest(&errors, [(area as usize / height / 8 * 8).max(24), height]);
        }
    }
    Ok(window)
}

/// Finds the rectangle of at most this size that has the greatest sum of errors. Its top left
/// corner is tried at every eighth pixel.
pub(in crate::lab) fn hardest(errors: &Plane, size: [usize; 2]) -> Rect {
    let (width, height, stride) =
        (size[0].min(errors.width), size[1].min(errors.height()), errors.width + 1);
    // A summed-area table: each entry is the sum of all the errors above it and to its left.
    let mut sums = vec![0.0; stride * (errors.height() + 1)];
    for (index, &error) in errors.values.iter().enumerate() {
        let at = (index / errors.width + 1) * stride + index % errors.width + 1;
        sums[at] = f64::from(error) + sums[at - 1] + sums[at - stride] - sums[at - stride - 1];
    }
    let within = |&[x, y]: &[usize; 2]| {
        let row = |y: usize| sums[y * stride + x + width] - sums[y * stride + x];
        row(y + height) - row(y)
    };
    let corners = (0..=errors.height() - height)
        .step_by(8)
        .flat_map(|y| (0..=errors.width - width).step_by(8).map(move |x| [x, y]));
    let [x, y] = corners.max_by(|a, b| within(a).total_cmp(&within(b))).unwrap_or_default();
    Rect { min: [x as i32, y as i32], max: [(x + width) as i32, (y + height) as i32] }
}
