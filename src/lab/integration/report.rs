//! An integration's results as a table, JSON, CSV and plots.

use super::{Integrand, Trials, theory};
use crate::error::Error;
use crate::lab::figure::{Axis, Plot, Scale, Series};
use crate::lab::files::{Setup, csv, number, text};
use crate::lab::statistics::{Convergence, Estimate};
use crate::output::table;
use serde::Serialize;
use serde_json::{Value, json};
use std::path::Path;

/// Errors below this are lost in the rounding of the points, which have 24 bits.
const ROUNDING: f64 = 1e-7;

/// What an [`Integration`](super::Integration) has found. It displays as a table for each integrand.
pub struct IntegrationReport {
    results: Results,
    trials: Vec<Trials>,
}

#[derive(Serialize)]
struct Results {
    version: u32,
    #[serde(flatten)]
    setup: Setup,
    dimensions: u32,
    integrands: Vec<Definition>,
    results: Vec<Row>,
    slopes: Vec<Slope>,
}

#[derive(Serialize)]
struct Definition {
    name: &'static str,
    formula: &'static str,
    exact: f64,
}

#[derive(Serialize)]
struct Row {
    integrand: &'static str,
    sampler: String,
    samples: u32,
    samples_taken: u32,
    trials: usize,
    rmse: Estimate,
    /// The mean of the estimates. Its interval holds the exact integral if the sampler is unbiased.
    estimate: Estimate,
}

#[derive(Serialize)]
struct Slope {
    integrand: &'static str,
    sampler: String,
    #[serde(flatten)]
    convergence: Convergence,
    theory: Option<f64>,
    #[serde(skip)]
    fraction: Option<[u32; 2]>,
}

impl Row {
    fn new(
        definition: &Definition,
        trials: &Trials,
        estimates: impl Iterator<Item = f64> + Clone,
    ) -> Self {
        let squares =
            Estimate::of(estimates.clone().map(|estimate| (estimate - definition.exact).powi(2)));
        let mean = squares.mean.sqrt();
        Self {
            integrand: definition.name,
            sampler: trials.sampler.clone(),
            samples: trials.samples,
            samples_taken: trials.samples_taken,
            trials: trials.trials.len(),
            // A square root has half the relative uncertainty of its argument.
            rmse: Estimate {
                mean,
                interval: squares.interval.map(|half| half / 2.0 / mean.max(f64::MIN_POSITIVE)),
            },
            estimate: Estimate::of(estimates),
        }
    }
}

impl IntegrationReport {
    pub(super) fn new(
        setup: Setup,
        integrands: &[Integrand],
        dimensions: u32,
        trials: Vec<Trials>,
    ) -> Self {
        let (mut definitions, mut results, mut slopes) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &integrand) in integrands.iter().enumerate() {
            let (formula, exact) = integrand.definition(dimensions);
            let definition = Definition { name: integrand.name(), formula, exact };
            for series in trials.chunk_by(|a, b| a.sampler == b.sampler) {
                let row = |own: &Trials| {
                    Row::new(
                        &definition,
                        own,
                        own.trials.iter().map(|trial| trial.estimates[index]),
                    )
                };
                let (rows, sampler) =
                    (Vec::from_iter(series.iter().map(row)), series[0].sampler.clone());
                let trusted = rows.iter().filter(|row| row.rmse.mean > ROUNDING);
                let fraction = theory::slope(&sampler, integrand, dimensions);
                slopes.push(Slope {
                    integrand: definition.name,
                    sampler,
                    convergence: Convergence::of(
                        trusted.map(|row| (row.samples_taken.into(), row.rmse)),
                    ),
                    theory: fraction.map(|[numerator, denominator]| {
                        -f64::from(numerator) / f64::from(denominator)
                    }),
                    fraction,
                });
                results.extend(rows);
            }
            definitions.push(definition);
        }
        Self {
            results: Results {
                version: 1,
                setup,
                dimensions,
                integrands: definitions,
                results,
                slopes,
            },
            trials,
        }
    }

    /// The contents of `results.json`.
    pub fn to_json(&self) -> Value {
        json!(self.results)
    }

    /// Writes `results.json`, `results.csv`, `trials.csv` and a plot for each integrand, such as
    /// `disc.svg`, into a folder, which is made if need be.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, or would replace a file of points that was read.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let mut files = vec![
            ("results.json".to_owned(), format!("{:#}\n", self.to_json()).into()),
            ("results.csv".to_owned(), self.results_csv()),
            ("trials.csv".to_owned(), self.trials_csv()),
        ];
        let plot = |definition: &Definition| {
            (format!("{}.svg", definition.name), self.plot(definition).figure().svg().into())
        };
        files.extend(self.results.integrands.iter().map(plot));
        self.results.setup.save(folder.as_ref(), files)
    }

    /// The slope and the rows of each sampler for one integrand.
    fn series(&self, integrand: &str) -> impl Iterator<Item = (&Slope, &[Row])> {
        self.all_series().filter(move |(slope, _)| slope.integrand == integrand)
    }

    fn all_series(&self) -> impl Iterator<Item = (&Slope, &[Row])> {
        let Results { results, slopes, .. } = &self.results;
        slopes.iter().zip(results.chunks(results.len() / slopes.len()))
    }

    fn results_csv(&self) -> Vec<u8> {
        const HEADER: &str = "integrand,dimensions,sampler,samples,samples_taken,trials,rmse,rmse_interval,\
            estimate,estimate_interval,slope,slope_interval,slope_from,slope_to,theory";
        let cells = |Slope { convergence: fit, theory, .. }: &Slope, row: &Row| {
            let keys =
                [row.integrand.to_owned(), self.results.dimensions.to_string(), text(&row.sampler)];
            let counts = [row.samples as usize, row.samples_taken as usize, row.trials]
                .map(|count| count.to_string());
            let measures = [row.rmse, row.estimate]
                .into_iter()
                .flat_map(|each| [Some(each.mean), each.interval]);
            let numbers =
                measures.chain([fit.slope, fit.interval, fit.from, fit.to, *theory]).map(number);
            keys.into_iter().chain(counts).chain(numbers).collect()
        };
        csv(
            HEADER,
            self.all_series()
                .flat_map(|(slope, rows)| rows.iter().map(move |row| cells(slope, row))),
        )
    }

    /// A row for each trial, with its estimate of each integral.
    fn trials_csv(&self) -> Vec<u8> {
        let names =
            Vec::from_iter(self.results.integrands.iter().map(|definition| definition.name));
        let rows = self.trials.iter().flat_map(|own| {
            own.trials.iter().map(|trial| {
                let [x, y] = trial.pixel.map(|x| x.to_string());
                let keys =
                    [text(&own.sampler), own.samples.to_string(), trial.seed.to_string(), x, y];
                keys.into_iter().chain(trial.estimates.iter().map(f64::to_string)).collect()
            })
        });
        csv(&format!("sampler,samples,seed,pixel_x,pixel_y,{}", names.join(",")), rows)
    }

    fn plot(&self, Definition { name, formula, .. }: &Definition) -> Plot {
        let curve = |(slope, rows): (&Slope, &[Row])| {
            let point = |row: &Row| {
                [row.samples_taken.into(), row.rmse.mean, row.rmse.interval.unwrap_or(0.0)]
            };
            let points =
                rows.iter().filter(|row| row.rmse.mean > ROUNDING / 10.0).map(point).collect();
            Series { name: slope.sampler.clone(), points }
        };
        // A user's own points have no theory, so the guides are always those of the usual samplers
        // too.
        let integrand = Integrand::named(name).expect("the name is an integrand's");
        let usual = ["uniform", "sobol"]
            .map(|sampler| theory::slope(sampler, integrand, self.results.dimensions));
        let mut guides = Vec::from_iter(
            self.series(name).map(|(slope, _)| slope.fraction).chain(usual).flatten(),
        );
        guides.sort_unstable();
        guides.dedup();
        let (x, y) = (Axis::new("Samples, N", Scale::Octaves), Axis::new("RMSE", Scale::Decades));
        Plot {
            guides,
            ..Plot::new(&format!("{name}: {formula}"), x, y, self.series(name).map(curve).collect())
        }
    }

    /// The table of one integrand, with the errors at up to seven numbers of samples.
    fn table(&self, Definition { name, formula, exact }: &Definition) -> String {
        let mut lines = Vec::new();
        for (Slope { sampler, convergence, theory, .. }, rows) in self.series(name) {
            let mut shown =
                Vec::from_iter(rows.iter().rev().step_by((rows.len() - 1).div_ceil(6).max(1)));
            shown.reverse();
            if lines.is_empty() {
                let counts = shown.iter().map(|row| format!("N={}", row.samples));
                let last = ["slope", "fitted from", "theory"].map(str::to_owned);
                lines.push(["sampler".to_owned()].into_iter().chain(counts).chain(last).collect());
            }
            let errors = shown.iter().map(|row| format!("{:.2e}", row.rmse.mean));
            let [from, theory] = [convergence.from, *theory]
                .map(|value| value.map_or("-".to_owned(), |x| x.to_string()));
            lines.push(
                [sampler.clone()]
                    .into_iter()
                    .chain(errors)
                    .chain([convergence.text(), from, theory])
                    .collect(),
            );
        }
        format!("RMSE of {name}, {formula}, whose integral is {exact:.6}\n{}", table(&lines))
    }
}

impl std::fmt::Display for IntegrationReport {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut parts =
            Vec::from_iter(self.results.integrands.iter().map(|definition| self.table(definition)));
        let mut notes = vec![
            "± is the 95% interval, and * marks the slope of a curve that is not straight."
                .to_owned(),
        ];
        for series in self.trials.chunk_by(|a, b| a.sampler == b.sampler) {
            let rounded = series.iter().filter(|own| own.samples_taken != own.samples);
            let rounded = Vec::from_iter(
                rounded.map(|own| format!("{} to {}", own.samples, own.samples_taken)),
            );
            notes.extend(
                (!rounded.is_empty())
                    .then(|| format!("{} rounds {}.", series[0].sampler, rounded.join(", "))),
            );
        }
        notes.extend(self.results.setup.notes());
        parts.push(notes.join("\n"));
        out.write_str(&parts.join("\n"))
    }
}
