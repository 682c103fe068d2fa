//! The results in plain words, and as a short table.

use crate::lab::comparison::ranking::CLEAR_OF_REFERENCE;
use crate::lab::comparison::results::{FilterResult, Ranking, Results, Row};

/// Chooses the sample count and the filter that the verdict is about. The count is the one nearest
/// to 16. The filter is the one that, with its best sampler at that count, comes closest to the
/// ideally filtered picture.
pub(super) fn headline(results: &Results) -> (u32, &FilterResult) {
    let remoteness = |samples: &u32| (f64::from(*samples) / 16.0).ln().abs();
    let samples = results
        .results
        .iter()
        .map(|row| row.samples)
        .min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
        .unwrap_or(1);
    let best = results
        .filters
        .iter()
        .min_by(|a, b| total(results, a, samples).total_cmp(&total(results, b, samples)));
    (samples, best.expect("a comparison has a filter"))
}

/// A filter's total error, `√(blur² + error²)`. Its blur and its best sampler's error are
/// independent, so their squares add.
fn total(results: &Results, filter: &FilterResult, samples: u32) -> f64 {
    filter.blur.hypot(least_error(results, filter, samples))
}

/// The RMSE of the best sampler under a filter.
fn least_error(results: &Results, filter: &FilterResult, samples: u32) -> f64 {
    results.ranking(&filter.name, Some(samples)).map_or(0.0, |ranking| ranking.places[0].rmse.mean)
}

fn rows<'a>(
    results: &'a Results,
    filter: &'a str,
    samples: u32,
) -> impl Iterator<Item = (usize, &'a Row)> + Clone {
    let places =
        results.ranking(filter, Some(samples)).into_iter().flat_map(|ranking| &ranking.places);
    places.filter_map(move |place| {
        Some((
            place.rank,
            results
                .series(&place.sampler, filter)
                .into_iter()
                .find(|row| row.samples == samples)?,
        ))
    })
}

/// Names the best samplers: "a has the least error", or "a and b are tied for the least error".
fn leaders(ranking: &Ranking) -> String {
    match &Vec::from_iter(
        ranking.places.iter().filter(|place| place.rank == 1).map(|place| &*place.sampler),
    )[..]
    {
        [others @ .., last] if !others.is_empty() => {
            format!("{} and {last} are tied for the least error", others.join(", "))
        }
        alone => format!("{} has the least error", alone.concat()),
    }
}

pub(super) fn verdict(results: &Results) -> Vec<String> {
    let (samples, filter) = headline(results);
    let (name, rows) = (&filter.name, rows(results, &filter.name, samples).map(|(_, row)| row));
    let (Some(ranking), Some(best), Some(worst)) =
        (results.ranking(name, Some(samples)), rows.clone().next(), rows.clone().last())
    else {
        return Vec::new();
    };
    if results.results.iter().all(|row| row.rmse.mean < 1e-6) {
        return vec![
            "Nothing here is hard to sample: every sampler gives the same picture.".to_owned(),
        ];
    }
    let timed = results.ranking(name, None);
    let advised = &timed.unwrap_or(ranking).places[0].sampler;
    let mut lines = vec![format!("Use the {advised} sampler with the {name} filter.")];
    let behind = if ranking.places.iter().all(|place| place.rank == 1) || best.rmse.mean == 0.0 {
        String::new()
    } else {
        format!("; {} has {:.1} times as much", worst.sampler, worst.rmse.mean / best.rmse.mean)
    };
    lines.push(format!(
        "At {samples} samples a pixel, {} (RMSE {:.2e}){behind}.",
        leaders(ranking),
        best.rmse.mean
    ));
    lines.extend(timed.map(|timed| {
        format!(
            "Given equal time, {:.3} s each, {} (RMSE {:.2e}).",
            timed.seconds.unwrap_or(0.0),
            leaders(timed),
            timed.places[0].rmse.mean
        )
    }));
    if ranking.places.len() == 1 {
        lines = vec![format!(
            "Only {} was tried. At {samples} samples under the {name} filter its RMSE is {:.2e}.",
            best.sampler, best.rmse.mean
        )];
    }
    if let Some(visible) = rows
        .clone()
        .min_by(|a, b| a.flip.mean.total_cmp(&b.flip.mean))
        .filter(|row| row.flip.mean < 0.98 * best.flip.mean)
    {
        lines.push(format!(
            "The error that is least visible (FLIP) is that of {}.",
            visible.sampler
        ));
    }
    let noisy = rows.clone().find(|row| row.aliasing < row.noise);
    for row in rows.filter(|row| {
        row.aliasing > row.noise && row.rmse.mean > CLEAR_OF_REFERENCE * filter.reference_error
    }) {
        lines.push(format!(
            "The error of {} is mostly aliasing: false patterns that no other seed removes.",
            row.sampler
        ));
        let instead = noisy.filter(|_| row.sampler == *advised);
        lines.extend(instead.map(|row| {
            format!("If you would rather have noise than patterns, use {}.", row.sampler)
        }));
    }
    if let Some(slope) = results.slope(&best.sampler, name).filter(|&slope| slope < -0.1) {
        lines.push(format!(
            "To halve its error, {} needs {:.1} times the samples.",
            best.sampler,
            2f64.powf(-1.0 / slope)
        ));
    }
    if results.filters.len() > 1 {
        let sampling = |filter| least_error(results, filter, samples);
        let calmest = results
            .filters
            .iter()
            .min_by(|a, b| sampling(a).total_cmp(&sampling(b)))
            .unwrap_or(filter);
        let tied = results.filters.iter().filter(|other| {
            other.name != *name
                && total(results, other, samples) < 1.02 * total(results, filter, samples)
        });
        let tied: String = tied.map(|other| format!(", tied with {}", other.name)).collect();
        lines.push(format!("Counting blur too, the {name} filter comes nearest to an ideally filtered picture{tied}."));
        if calmest.name != *name {
            lines.push(format!(
                "The {} filter leaves the least noise, at {:.1} times the blur.",
                calmest.name,
                calmest.blur / filter.blur
            ));
        }
    }
    if results.seeds == 1 {
        lines.push(
            "With one seed there are no intervals, so small differences may be chance.".to_owned(),
        );
    }
    lines
}

pub(super) fn table(results: &Results) -> String {
    let (samples, filter) = headline(results);
    let (crop, [width, height]) = (results.crop, results.size);
    let width_of_names =
        results.samplers().iter().map(|name| name.chars().count()).fold(7, usize::max);
    let mut lines = vec![
        format!(
            "{samples} samples, {} filter, crop {},{},{},{} of {width} x {height}",
            filter.name, crop.x, crop.y, crop.width, crop.height
        ),
        format!(
            "rank {:width_of_names$}     RMSE  PSNR   SSIM   FLIP slope       rays  seconds",
            "sampler"
        ),
    ];
    for (rank, Row { sampler, rmse, psnr, ssim, flip, rays, seconds, .. }) in
        rows(results, &filter.name, samples)
    {
        let slope = results
            .slope(sampler, &filter.name)
            .map_or("-".to_owned(), |slope| format!("{slope:.2}"));
        let [rmse, psnr, ssim, flip, seconds] =
            [rmse, psnr, ssim, flip, seconds].map(|estimate| estimate.mean);
        lines.push(format!("{rank:4} {sampler:width_of_names$} {rmse:8.2e} {psnr:5.1} {ssim:6.4} {flip:6.4} {slope:>5} {rays:10} {seconds:8.3}"));
    }
    lines.join("\n")
}
