//! A comparison's results as CSV, JSON, a page and a table.

mod gallery;
mod verdict;

pub(super) use gallery::Gallery;

use super::PointSet;
use super::comparison::results::Results;
use crate::error::Error;
use crate::output::{Destination, escaped};
use crate::sampling::{Filter, FilterKind, SamplerKind};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

/// What a [`Comparison`](super::Comparison) has found. It displays as a verdict and a short table.
pub struct Report {
    results: Results,
    /// The data that only the page uses: pictures, sample patterns and plots of the filters.
    exhibits: Value,
}

impl Report {
    /// The names of the files that [`save`](Self::save) writes.
    pub const FILES: &[&str] = &["results.csv", "results.json", "index.html"];

    pub(super) fn new(
        mut results: Results,
        gallery: Gallery,
        samplers: &[SamplerKind],
        filters: &[FilterKind],
    ) -> Result<Self, Error> {
        results.verdict = verdict::verdict(&results);
        let (samples, filter) = verdict::headline(&results);
        let pattern = |kind: &SamplerKind| {
            let points = PointSet::of_sampler(kind, samples, (256 / samples).isqrt().max(1), 0)?;
            Ok(json!({"name": kind.name(), "svg": points.svg()}))
        };
        let exhibits = json!({
            "headline": {"samples": samples, "filter": filter.name},
            "details": gallery.details,
            "pictures": gallery.pictures,
            "patterns": samplers.iter().map(pattern).collect::<Result<Value, Error>>()?,
            "shapes": Value::from_iter(filters.iter().map(|kind| shape(kind.name(), &*kind.filter))),
        });
        Ok(Self { results, exhibits })
    }

    /// The contents of `results.json`.
    pub fn to_json(&self) -> Value {
        json!(self.results)
    }

    /// Writes the [files](Self::FILES) into a folder, which is made if need be.
    ///
    /// # Errors
    ///
    /// If one cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        let texts = [self.csv(), format!("{:#}\n", self.to_json()), self.page()];
        let write = |(name, text): (&&str, String)| {
            Destination::with_folder(folder.join(name))?
                .write(|file| file.write_all(text.as_bytes()))
        };
        Self::FILES.iter().zip(texts).try_for_each(write)
    }

    fn csv(&self) -> String {
        const HEADER: &str = "sampler,filter,samples,samples_taken,rmse,rmse_interval,psnr,psnr_interval,ssim,ssim_interval,\
            flip,flip_interval,seconds,seconds_interval,rays,aliasing,noise,blur,reference_error,slope\n";
        // Prefix `'` to a name that begins like a formula, or a spreadsheet would evaluate it.
        let text = |name: &str| {
            format!(
                "{}{name}",
                if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" }
            )
        };
        let mut writer = csv::Writer::from_writer(Vec::from(HEADER));
        for row in &self.results.results {
            let filter = self.results.filters.iter().find(|filter| filter.name == row.filter);
            let estimates = [row.rmse, row.psnr, row.ssim, row.flip, row.seconds]
                .map(|estimate| [Some(estimate.mean), estimate.interval]);
            let numbers = [
                &[Some(row.samples.into()), Some(row.samples_taken)],
                estimates.as_flattened(),
                &[Some(row.rays as f64), row.aliasing, row.noise, filter.map(|filter| filter.blur)],
                &[
                    filter.map(|filter| filter.reference_error),
                    self.results.slope(&row.sampler, &row.filter),
                ],
            ];
            let numbers = numbers
                .concat()
                .into_iter()
                .map(|number| number.map(|number| number.to_string()).unwrap_or_default());
            writer
                .write_record([text(&row.sampler), text(&row.filter)].into_iter().chain(numbers))
                .expect("memory can be written to");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory can be written to"))
            .into_owned()
    }

    fn page(&self) -> String {
        let filling = |name: &str| match name {
            "scene" => escaped(&self.results.scene),
            "verdict" => self
                .results
                .verdict
                .iter()
                .map(|line| format!("<p>{}</p>", escaped(line)))
                .collect(),
            // Escape `<`, so that a `</script>` in the data cannot end the script element.
            "data" => json!({"results": self.results, "exhibits": self.exhibits})
                .to_string()
                .replace('<', "\\u003c"),
            "style" => format!("<style>{}</style>", include_str!("page.css")),
            _ => format!(
                "<script type=\"module\">{}{}</script>",
                include_str!("plot.js"),
                without_import(include_str!("page.js"))
            ),
        };
        // Splitting the template at `%%` gives literal text and placeholder names in turn.
        let pieces = include_str!("page.html").split("%%").enumerate();
        pieces
            .map(|(index, piece)| if index % 2 == 0 { piece.to_owned() } else { filling(piece) })
            .collect()
    }
}

/// Removes a script's `import` lines, so that the page's two scripts can be joined into one.
fn without_import(script: &str) -> String {
    script.split_inclusive('\n').filter(|line| !line.starts_with("import ")).collect()
}

impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}\n\n{}", self.results.verdict.join("\n"), verdict::table(&self.results))
    }
}

/// The data for a filter's plots: its weights along the x axis, and its frequency response along
/// that axis, `∫∫ w·cos(2πf·x) / ∫∫ w`, for f up to two cycles per pixel.
fn shape(name: &str, filter: &dyn Filter) -> Value {
    let steps = || (-100..100).map(|step| (step as f32 + 0.5) / 100.0 * filter.radius());
    let columns: Vec<(f32, f32)> =
        steps().map(|x| (x, steps().map(|y| filter.weight(x, y)).sum())).collect();
    let answer = |frequency: f32| {
        columns
            .iter()
            .map(|(x, weight)| weight * (std::f32::consts::TAU * frequency * x).cos())
            .sum::<f32>()
    };
    let reach = filter.radius().max(2.0);
    let places = (-200..=200).map(|step| step as f32 / 200.0 * reach);
    let profile = places.map(|x| [x, filter.weight(x, 0.0) / filter.weight(0.0, 0.0)]);
    let frequencies = (0..=100).map(|step| step as f32 / 50.0);
    let response = frequencies.map(|frequency| [frequency, answer(frequency) / answer(0.0)]);
    json!({"name": name, "profile": Vec::from_iter(profile), "response": Vec::from_iter(response)})
}
