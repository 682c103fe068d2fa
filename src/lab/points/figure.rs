//! Draws a figure of six panels: the points, and five measures of them.

use super::{ByPixel, PointSet, pairs, spectrum};
use crate::lab::figure::{
    Anchor, Axis, Figure, Plot, Scale, Series, Shape, Stroke, abridged, spectrum_image,
};

/// The side of a panel's frame, and the room that a panel takes with its labels.
const PANEL: f64 = 300.0;
const CELL: [f64; 2] = [PANEL + 84.0, PANEL + 84.0];
/// The height of the line that names the sampler.
const HEADING: f64 = 28.0;

impl PointSet {
    pub(in crate::lab) fn figure(&self) -> Figure {
        let measures = self.measures();
        let frequency =
            || Axis::new("Cycles per mean spacing", Scale::Linear).between(0.0, spectrum::REACH);
        let curve = |title: &str, x: Axis, y: Axis, level: Option<f64>, points: Vec<[f64; 2]>| {
            let plot = Plot::new(title, x, y, vec![Series::exact("", points)]);
            Plot { level, frame: [PANEL; 2], ..plot }.figure()
        };
        let up_to =
            |label: &str, low: f64, high: f64| Axis::new(label, Scale::Linear).between(low, high);
        // Even an isotropic spectrum varies at random, less so the more windows it is the mean of.
        let isotropic = -10.0 * (measures.windows.max(1) as f64).log10();
        let (net, grids) = match self.intervals(&ByPixel::new(&self.sets, self.pixels)) {
            Some((grids, t)) => (format!("t = {t}"), grids),
            None => ("not 2^m points".to_owned(), Vec::new()),
        };
        let panels = [
            self.points_panel(),
            self.spectrum_panel(),
            curve(
                &format!(
                    "Radial mean; effective Nyquist {:.2}",
                    measures.spectrum.effective_nyquist()
                ),
                frequency(),
                up_to("Power", 0.0, 3.0),
                Some(1.0),
                measures.spectrum.radial(),
            ),
            curve(
                &format!("Elementary intervals; {net}"),
                Axis::new("Columns of the grid", Scale::Octaves),
                up_to("Share of cells with one point", 0.0, 1.05),
                None,
                grids.iter().map(|grid| [grid.columns as f64, grid.filled]).collect(),
            ),
            curve(
                "Pair correlation",
                up_to("Distance in mean spacings", 0.0, pairs::REACH),
                up_to("g(r)", 0.0, 3.0),
                Some(1.0),
                measures.pair_correlation.clone(),
            ),
            curve(
                "Anisotropy; dotted is isotropic",
                frequency(),
                up_to("Decibels", (isotropic - 9.0).min(-10.0), 25.0),
                Some(isotropic),
                measures.spectrum.anisotropy(),
            ),
        ];
        let mut figure = Figure::new([3.0 * CELL[0], HEADING + 2.0 * CELL[1]]);
        figure.write([1.5 * CELL[0], HEADING - 6.0], self.heading(), Anchor::Middle);
        for (index, panel) in (0..).zip(panels) {
            figure.place(
                [f64::from(index % 3) * CELL[0], HEADING + f64::from(index / 3) * CELL[1]],
                panel,
            );
        }
        figure
    }

    fn heading(&self) -> String {
        let ([a, b], name) = (self.projection.map(|axis| axis + 1), abridged(&self.name, 80));
        let amount = match (&self.source, self.sets.len()) {
            (super::Source::Sampler(sampler), _) => {
                format!("{} samples a pixel, seed {}", sampler.count(), sampler.seed())
            }
            (_, 1) => "one set".to_owned(),
            (_, sets) => format!("{sets} sets"),
        };
        format!("{name}: {amount}, dimensions {a} and {b}")
    }

    fn points_panel(&self) -> Figure {
        let (points, pixels) = (&self.sets[0], f64::from(self.pixels));
        let at = |shares: [f64; 2]| [0, 1].map(|axis| Plot::CORNER[axis] + shares[axis] * PANEL);
        let mut panel =
            framed(&format!("{} points in {1} x {1} pixels", points.len(), self.pixels));
        for x in (1..self.pixels).filter(|_| self.pixels <= 64).map(|line| f64::from(line) / pixels)
        {
            panel.add(Shape::Line(vec![at([x, 0.0]), at([x, 1.0])], Stroke::GRID));
            panel.add(Shape::Line(vec![at([0.0, x]), at([1.0, x])], Stroke::GRID));
        }
        panel.add(Shape::Dots {
            centers: points.iter().map(|point| at(point.map(|x| x / pixels))).collect(),
            radius: (0.17 * PANEL / (points.len() as f64).sqrt()).clamp(0.3, 4.0),
            color: [0, 0, 0],
        });
        panel
    }

    fn spectrum_panel(&self) -> Figure {
        let mut panel = framed("Power spectrum; grey is 1");
        let image = spectrum_image(&self.measures().spectrum.power, 1.0);
        panel.add(Shape::Picture { corner: Plot::CORNER, side: PANEL, image });
        let [x, y] = Plot::CORNER;
        let range = format!("−{0} to {0} cycles per mean spacing", spectrum::REACH);
        panel.write([x + PANEL / 2.0, y + PANEL + 18.0], range, Anchor::Middle);
        panel
    }
}

/// A panel with only a title and a frame, which lie where a plot's do.
fn framed(title: &str) -> Figure {
    let (mut panel, [x, y]) = (Figure::new(CELL), Plot::CORNER);
    panel.write([x, y - 10.0], title, Anchor::Start);
    panel.frame([x, y], [x + PANEL, y + PANEL]);
    panel
}
