//! The results in plain words, and as a short table. The words depend on no measured time, so they
//! are the same on every run.

use crate::lab::comparison::ranking::{CLEAR_OF_REFERENCE, NEGLIGIBLE, is_tied};
use crate::lab::comparison::results::{FilterResult, Ranking, Results, Row};
use crate::output::table;

/// The number of samples and the filter that the verdict is about, and the ranking there.
pub(super) struct Headline<'a> {
    results: &'a Results,
    pub samples: u32,
    pub filter: &'a FilterResult,
    ranking: &'a Ranking,
}

/// The RMSE of the best sampler under a filter.
fn least_error(results: &Results, filter: &FilterResult) -> f64 {
    let ranking = results.ranking(&filter.name, results.headline_samples());
    ranking.places[0].rmse.mean
}

/// The filters that, with their best samplers, come closest to the ideally filtered picture. A
/// filter's blur and its sampler's error are independent, so their squares add.
fn best_filters(results: &Results) -> impl Iterator<Item = &FilterResult> {
    let total = |filter: &FilterResult| filter.blur.hypot(least_error(results, filter));
    let least = results.filters.iter().map(total).fold(f64::MAX, f64::min);
    results.filters.iter().filter(move |filter| total(filter) <= least * (1.0 + NEGLIGIBLE))
}

/// Joins names as "a, b and c".
fn listed(names: &[&str]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

impl<'a> Headline<'a> {
    pub fn of(results: &'a Results) -> Self {
        let (samples, filter) = (
            results.headline_samples(),
            best_filters(results).next().unwrap_or(&results.filters[0]),
        );
        Self { results, samples, filter, ranking: results.ranking(&filter.name, samples) }
    }

    fn row(&self, sampler: &str) -> &'a Row {
        let series = self.results.series(sampler, &self.filter.name);
        series
            .into_iter()
            .find(|row| row.samples == self.samples)
            .expect("each sampler took each count")
    }

    /// The rows of the ranked samplers, best first.
    fn rows(&self) -> impl Iterator<Item = &'a Row> + Clone {
        self.ranking.places.iter().map(|place| self.row(&place.sampler))
    }

    /// The samplers of the first rank. Their order within it is chance, so they are named in the
    /// order in which they were run.
    fn leaders(&self, ranking: &Ranking) -> Vec<&'a str> {
        let leads = |name: &&str| {
            ranking.places.iter().any(|place| place.rank == 1 && place.sampler == *name)
        };
        self.results.samplers().filter(leads).collect()
    }

    /// The leaders, with the one to recommend first. Among equals that is `sobol`, which does well
    /// on any scene, or else the best whose error is noise.
    fn advised(&self, ranking: &Ranking) -> Vec<&'a str> {
        let mut leaders = self.leaders(ranking);
        let demerit = |name: &str| {
            let place = ranking.places.iter().position(|place| place.sampler == name);
            (name != "sobol", self.row(name).aliasing > self.row(name).noise, place)
        };
        let first = (0..leaders.len()).min_by_key(|&index| demerit(leaders[index])).unwrap_or(0);
        leaders[..=first].rotate_right(1);
        leaders
    }

    fn least_in_words(&self, ranking: &Ranking) -> String {
        let (leaders, error) = (self.leaders(ranking), ranking.places[0].rmse.mean);
        let verb = if leaders.len() == 1 { "has" } else { "are tied for" };
        format!("{} {verb} the least error (RMSE {error:.2e})", listed(&leaders))
    }

    pub fn verdict(&self) -> Vec<String> {
        let (results, filter) = (self.results, &self.filter.name);
        if results.results.iter().all(|row| row.rmse.mean < 1e-6) {
            return vec![
                "Nothing here is hard to sample: every sampler gives the same picture.".to_owned(),
            ];
        }
        let by_rays = results.rankings_by_rays.iter().find(|ranking| ranking.filter == *filter);
        let advised = self.advised(by_rays.unwrap_or(self.ranking));
        let mut lines = self.advice(&advised, by_rays);
        lines.extend(self.remarks_on_samplers(advised[0]));
        lines.extend(self.remarks_on_filters());
        lines.extend(results.setup.notes());
        if results.seeds == 1 {
            lines.push(
                "With one seed there are no intervals, so small differences may be chance."
                    .to_owned(),
            );
        }
        lines
    }

    fn advice(&self, advised: &[&str], by_rays: Option<&Ranking>) -> Vec<String> {
        let (filter, places) = (&self.filter.name, &self.ranking.places);
        let (best, worst) = (&places[0], &places[places.len() - 1]);
        let samples = self.row(&best.sampler).pattern_size;
        let samples = format!("{samples} sample{} a pixel", if samples == 1 { "" } else { "s" });
        if self.results.samplers().count() == 1 {
            let (sampler, error) = (&best.sampler, best.rmse.mean);
            return vec![format!(
                "Only {sampler} was tried. At {samples} under the {filter} filter its RMSE is {error:.2e}."
            )];
        }
        let tie = match &advised[1..] {
            [] => String::new(),
            others => format!(" It is tied with {}.", listed(others)),
        };
        let behind = match worst.rank > 1 && best.rmse.mean > 0.0 {
            true => format!(
                "; {} has {:.1} times as much",
                worst.sampler,
                worst.rmse.mean / best.rmse.mean
            ),
            false => String::new(),
        };
        let mut lines = vec![
            format!("Use the {} sampler with the {filter} filter.{tie}", advised[0]),
            format!("At {samples}, {}{behind}.", self.least_in_words(self.ranking)),
        ];
        lines.extend(self.ranking.unranked.iter().map(|other| {
            format!(
                "That leaves out {}, which takes {} instead.",
                other.sampler,
                self.row(&other.sampler).pattern_size
            )
        }));
        lines.extend(by_rays.map(|ranking| {
            format!(
                "Given {} rays each, {}.",
                ranking.rays.unwrap_or(0),
                self.least_in_words(ranking)
            )
        }));
        lines
    }

    fn remarks_on_samplers(&self, advised: &str) -> Vec<String> {
        let (mut lines, best) = (Vec::new(), self.row(advised));
        let least_visible = self.rows().min_by(|a, b| a.flip.mean.total_cmp(&b.flip.mean));
        if let Some(row) = least_visible.filter(|row| !is_tied(best.flip, row.flip)) {
            lines.push(format!(
                "The error that is least visible (FLIP) is that of {}.",
                row.sampler
            ));
        }
        let is_clear = |row: &Row| row.rmse.mean > CLEAR_OF_REFERENCE * self.filter.reference_error;
        let all = self.results.samplers().map(|sampler| self.row(sampler));
        for row in all.filter(|row| row.aliasing > row.noise && is_clear(row)) {
            let sampler = &row.sampler;
            lines.push(format!("The error of {sampler} is mostly aliasing: false patterns that no other seed removes."));
            let noisy =
                self.rows().find(|row| row.aliasing < row.noise).filter(|_| sampler == advised);
            lines.extend(noisy.map(|row| {
                format!("If you would rather have noise than patterns, use {}.", row.sampler)
            }));
        }
        let convergence = self.results.convergence(advised, &self.filter.name);
        let is_known = |&slope: &f64| {
            slope < -0.1 && convergence.interval.is_none_or(|half| half < -0.2 * slope)
        };
        if let Some(slope) = convergence.slope.filter(is_known) {
            let factor = (-1.0 / slope).exp2();
            lines.push(format!(
                "To halve its error, {advised} needs about {factor:.1} times the samples."
            ));
        }
        lines
    }

    fn remarks_on_filters(&self) -> Vec<String> {
        let (results, filter) = (self.results, self.filter);
        if results.filters.len() == 1 {
            return Vec::new();
        }
        let tied = match &Vec::from_iter(best_filters(results).skip(1).map(|other| &*other.name))[..]
        {
            [] => String::new(),
            others => format!(", tied with {}", listed(others)),
        };
        let nearest = format!(
            "Counting blur too, the {} filter comes nearest to an ideally filtered picture{tied}.",
            filter.name
        );
        let calmest = results
            .filters
            .iter()
            .min_by(|a, b| least_error(results, a).total_cmp(&least_error(results, b)));
        let calmer = calmest
            .filter(|calmest| calmest.name != filter.name && filter.blur > 0.0)
            .map(|calmest| {
                let blur = calmest.blur / filter.blur;
                format!(
                    "The {} filter leaves the least noise, at {blur:.1} times the blur.",
                    calmest.name
                )
            });
        [nearest].into_iter().chain(calmer).collect()
    }

    pub fn table(&self) -> String {
        let (crop, [width, height], filter) =
            (self.results.crop, self.results.size, &self.filter.name);
        let heads = [
            "rank", "sampler", "taken", "RMSE", "PSNR", "SSIM", "FLIP", "slope", "rays", "seconds",
        ];
        let cells = |(rank, row): (String, &Row)| {
            vec![
                rank,
                row.sampler.clone(),
                format!("{:.1}", row.samples_taken),
                format!("{:.2e}", row.rmse.mean),
                format!("{:.1}", row.psnr.mean),
                format!("{:.4}", row.ssim.mean),
                format!("{:.4}", row.flip.mean),
                self.results.convergence(&row.sampler, filter).text(),
                row.rays.to_string(),
                format!("{:.3}", row.seconds.mean),
            ]
        };
        let ranked =
            self.ranking.places.iter().map(|place| place.rank.to_string()).zip(self.rows());
        let unranked =
            self.ranking.unranked.iter().map(|other| ("-".to_owned(), self.row(&other.sampler)));
        let rows = [heads.map(str::to_owned).to_vec()]
            .into_iter()
            .chain(ranked.chain(unranked).map(cells));
        let is_bent = |sampler| self.results.convergence(sampler, filter).straight == Some(false);
        let footnote = match self.results.samplers().any(is_bent) {
            true => "\n* The curve is not straight.",
            false => "",
        };
        format!(
            "{} samples, {filter} filter, crop {},{},{},{} of {width} x {height}\n{}{footnote}",
            self.samples,
            crop.x,
            crop.y,
            crop.width,
            crop.height,
            table(&Vec::from_iter(rows)).trim_end()
        )
    }
}
