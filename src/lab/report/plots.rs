//! The plots of a comparison. Each is shown on the page, and is also a file.

use crate::lab::PointSet;
use crate::lab::comparison::results::{Results, Row};
use crate::lab::figure::{
    Anchor, Axis, Figure, Plot, Scale, Series, Shape, abridged, spectrum_image,
};
use crate::lab::files::file_words;
use crate::lab::statistics::Estimate;
use crate::sampling::{Filter, FilterKind, SamplerKind};
use rayon::prelude::*;
use serde::Serialize;

/// A measure's name, its word in a file's name, and its value.
type Measure = (&'static str, &'static str, fn(&Row) -> Estimate);

const MEASURES: [Measure; 4] = [
    ("RMSE", "rmse", |row| row.rmse),
    ("FLIP", "flip", |row| row.flip),
    ("HDR-FLIP", "hdr-flip", |row| row.hdr_flip),
    ("1 − SSIM", "ssim", |row| Estimate { mean: 1.0 - row.ssim.mean, ..row.ssim }),
];

/// A cost's name, its word in a file's name, its scale, and its value.
type Cost = (&'static str, &'static str, Scale, fn(&Row) -> f64);

const COSTS: [Cost; 3] = [
    ("Samples a pixel", "samples", Scale::Octaves, |row| row.samples_taken),
    ("Rays", "rays", Scale::Decades, |row| row.rays as f64),
    ("Milliseconds", "time", Scale::Decades, |row| 1000.0 * row.seconds.mean),
];

/// A plot, and the section of the page and the choices in its menus that show it.
#[derive(Default, Serialize)]
pub(super) struct Exhibit {
    section: &'static str,
    filter: Option<String>,
    measure: Option<&'static str>,
    samples: Option<u32>,
    title: String,
    pub file: String,
    pub svg: String,
}

impl Exhibit {
    fn new(section: &'static str, name: &str, title: &str, figure: &Figure) -> Self {
        let (file, title) = (format!("plots/{name}.svg"), title.to_owned());
        Self { section, title, file, svg: figure.svg(), ..Self::default() }
    }

    fn of_plot(section: &'static str, name: &str, plot: Plot) -> Self {
        Self::new(section, name, &plot.title.clone(), &plot.figure())
    }
}

pub(super) fn all(
    results: &Results,
    samplers: &[SamplerKind],
    filters: &[FilterKind],
) -> Vec<Exhibit> {
    let mut plots = Vec::new();
    for (filter, word) in
        filters.iter().map(FilterKind::name).zip(file_words(filters.iter().map(FilterKind::name)))
    {
        let all = Vec::from_iter(results.samplers().map(|sampler| results.series(sampler, filter)));
        let mut own = Vec::from_iter(
            MEASURES
                .iter()
                .flat_map(|measure| COSTS.map(|cost| convergence(&all, &word, *measure, cost))),
        );
        for count in 0..all[0].len() {
            own.extend(error_spectra(
                &Vec::from_iter(all.iter().map(|series| series[count])),
                &word,
            ));
        }
        plots.extend(
            own.into_iter().map(|plot| Exhibit { filter: Some(filter.to_owned()), ..plot }),
        );
    }
    plots.extend(filter_shapes(filters));
    let samples = results.headline_samples();
    let pattern = |(kind, word): (&SamplerKind, String)| {
        let points =
            PointSet::of_sampler(kind, samples, (256 / samples).isqrt().max(1), results.setup.seed)
                .ok()?;
        Some(Exhibit::new("patterns", &format!("pattern-{word}"), kind.name(), &points.figure()))
    };
    plots.par_extend(
        samplers
            .par_iter()
            .zip(file_words(samplers.iter().map(SamplerKind::name)))
            .filter_map(pattern),
    );
    plots
}

/// One measure of error against one measure of cost, for the series of all samplers under one
/// filter.
fn convergence(all: &[Vec<&Row>], filter_word: &str, measure: Measure, cost: Cost) -> Exhibit {
    let ((y_label, y_word, y), (x_label, x_word, scale, x)) = (measure, cost);
    let series = |rows: &Vec<&Row>| Series {
        name: rows[0].sampler.clone(),
        points: rows
            .iter()
            .map(|row| [x(row), y(row).mean, y(row).interval.unwrap_or(0.0)])
            .collect(),
    };
    let plot = Plot {
        // Independent points converge with the first slope. Stratified ones reach the second at
        // edges, and the third where the picture is smooth.
        guides: if (y_word, x_word) == ("rmse", "samples") {
            vec![[1, 2], [3, 4], [1, 1]]
        } else {
            Vec::new()
        },
        ..Plot::new(
            &format!("{y_label} under the {} filter", all[0][0].filter),
            Axis::new(x_label, scale),
            Axis::new(y_label, Scale::Decades),
            all.iter().map(series).collect(),
        )
    };
    let name = format!("{y_word}-by-{x_word}-{filter_word}");
    Exhibit { measure: Some(y_label), ..Exhibit::of_plot("convergence", &name, plot) }
}

/// The spectra of the samplers' errors at one number of samples, as curves and as pictures.
fn error_spectra(rows: &[&Row], filter_word: &str) -> [Exhibit; 2] {
    const SIDE: f64 = 96.0;
    const COLUMNS: usize = 4;
    let (samples, cell) = (rows[0].samples, [SIDE + 24.0, SIDE + 28.0]);
    let title = format!("Spectrum of the error: {samples} samples, {} filter", rows[0].filter);
    let curves = Plot::new(
        &title,
        Axis::new("Cycles a pixel", Scale::Linear).between(0.0, 0.5),
        Axis::new("Power", Scale::Decades),
        rows.iter()
            .map(|row| Series::exact(&row.sampler, row.error_spectrum.iter().copied()))
            .collect(),
    );
    let mut pictures = Figure::new([
        COLUMNS as f64 * cell[0],
        30.0 + rows.len().div_ceil(COLUMNS) as f64 * cell[1],
    ]);
    pictures.write([12.0, 20.0], &title, Anchor::Start);
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| !row.spectrum.power.is_empty()) {
        let power = &row.spectrum.power;
        let [x, y] =
            [12.0 + (index % COLUMNS) as f64 * cell[0], 30.0 + (index / COLUMNS) as f64 * cell[1]];
        let image = spectrum_image(power, power.iter().sum::<f64>() / power.len() as f64);
        pictures.add(Shape::Picture { corner: [x, y], side: SIDE, image });
        pictures.write(
            [x + SIDE / 2.0, y + SIDE + 16.0],
            abridged(&row.sampler, 16),
            Anchor::Middle,
        );
    }
    [
        Exhibit::of_plot("spectra", &format!("error-spectrum-{samples}-{filter_word}"), curves),
        Exhibit::new(
            "spectra",
            &format!("error-spectrum-2d-{samples}-{filter_word}"),
            &title,
            &pictures,
        ),
    ]
    .map(|plot| Exhibit { samples: Some(samples), ..plot })
}

fn filter_shapes(filters: &[FilterKind]) -> [Exhibit; 2] {
    let reach = filters.iter().map(|kind| kind.filter.radius()).fold(2.0, f32::max);
    let profile = |kind: &FilterKind| curve(kind, [-reach, reach], |x| kind.filter.weight(x, 0.0));
    let profiles = Plot::new(
        "Profile",
        Axis::new("Pixels from the centre", Scale::Linear).between((-reach).into(), reach.into()),
        Axis::new("Weight", Scale::Linear),
        filters.iter().map(profile).collect(),
    );
    let responses = Plot::new(
        "Frequency response",
        Axis::new("Cycles a pixel", Scale::Linear).between(0.0, 2.0),
        Axis::new("Gain", Scale::Linear),
        filters.iter().map(|kind| curve(kind, [0.0, 2.0], response(&*kind.filter))).collect(),
    );
    [
        Exhibit::of_plot("shapes", "filter-profiles", profiles),
        Exhibit::of_plot("shapes", "filter-responses", responses),
    ]
}

/// A function of a filter over a range, relative to its value at 0.
fn curve(kind: &FilterKind, [from, to]: [f32; 2], value: impl Fn(f32) -> f32) -> Series {
    let steps = (0..=200u8).map(|step| from + (to - from) * f32::from(step) / 200.0);
    let at_zero = value(0.0);
    Series::exact(kind.name(), steps.map(|x| [x, value(x) / at_zero].map(f64::from)))
}

/// A filter's response to a wave of frequency f along the x axis, `∫∫ w·cos(2πf·x)`, up to a
/// constant factor.
fn response(filter: &dyn Filter) -> impl Fn(f32) -> f32 {
    let steps = || (-40..40).map(|step| (step as f32 + 0.5) / 40.0 * filter.radius());
    let columns: Vec<(f32, f32)> =
        steps().map(|x| (x, steps().map(|y| filter.weight(x, y)).sum())).collect();
    move |frequency| {
        let wave = |x: f32| (std::f32::consts::TAU * frequency * x).cos();
        columns.iter().map(|&(x, weight)| weight * wave(x)).sum()
    }
}
