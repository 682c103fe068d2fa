//! A comparison's results as CSV, JSON, plots, a page and a table.

mod gallery;
mod plots;
mod tables;
mod verdict;

pub(super) use gallery::Gallery;

use super::comparison::results::Results;
use super::measure::Planes;
use crate::error::Error;
use crate::output::{Format, escaped};
use crate::render::Image;
use crate::sampling::{FilterKind, SamplerKind};
use plots::Exhibit;
use serde_json::{Value, json};
use std::io::Cursor;
use std::path::Path;
use verdict::Headline;

/// What a [`Comparison`](super::Comparison) has found. It displays as a verdict and a short table.
pub struct Report {
    results: Results,
    gallery: Gallery,
    plots: Vec<Exhibit>,
    /// Each filter's reference, in linear light.
    references: Vec<Image>,
}

impl Report {
    /// The names of the main files that [`save`](Self::save) writes.
    pub const FILES: &[&str] = &["results.csv", "results.json", "index.html"];

    pub(super) fn new<'a>(
        mut results: Results,
        gallery: Gallery,
        references: impl Iterator<Item = &'a Planes>,
        (samplers, filters): (&[SamplerKind], &[FilterKind]),
    ) -> Self {
        results.verdict = Headline::of(&results).verdict();
        let plots = plots::all(&results, samplers, filters);
        Self { results, gallery, plots, references: references.map(gallery::image_of).collect() }
    }

    /// The contents of `results.json`.
    pub fn to_json(&self) -> Value {
        json!(self.results)
    }

    /// Writes the [main files](Self::FILES) into a folder, which is made if need be. Beside them it
    /// writes `seeds.csv`, each filter's reference as EXR, and each plot as SVG in the folder
    /// `plots`.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, or would replace one that the comparison has read.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let exr = |image: &Image| {
            let mut bytes = Cursor::new(Vec::new());
            image.write(Format::Exr, &mut bytes).expect("memory can be written to");
            bytes.into_inner()
        };
        let main = [
            tables::means(&self.results),
            format!("{:#}\n", self.to_json()).into(),
            self.page().into(),
        ];
        let mut files = Vec::from_iter(Self::FILES.iter().map(|&name| name.to_owned()).zip(main));
        files.push(("seeds.csv".to_owned(), tables::seeds(&self.results)));
        let names = self.results.filters.iter().map(|filter| filter.reference.clone());
        files.extend(names.zip(self.references.iter().map(exr)));
        files.extend(self.plots.iter().map(|plot| (plot.file.clone(), plot.svg.clone().into())));
        self.results.setup.save(folder.as_ref(), files)
    }

    /// The data that only the page uses.
    fn exhibits(&self) -> Value {
        let headline = Headline::of(&self.results);
        json!({
            "headline": {"samples": headline.samples, "filter": headline.filter.name},
            "details": self.gallery.details,
            "pictures": self.gallery.pictures,
            "plots": self.plots,
        })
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
            "data" => json!({"results": self.results, "exhibits": self.exhibits()})
                .to_string()
                .replace('<', "\\u003c"),
            "style" => format!("<style>{}</style>", include_str!("page.css")),
            _ => format!("<script type=\"module\">{}</script>", include_str!("page.js")),
        };
        // Splitting the template at `%%` gives literal text and placeholder names in turn.
        let pieces = include_str!("page.html").split("%%").enumerate();
        pieces
            .map(|(index, piece)| if index % 2 == 0 { piece.to_owned() } else { filling(piece) })
            .collect()
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "{}\n\n{}",
            self.results.verdict.join("\n"),
            Headline::of(&self.results).table()
        )
    }
}
