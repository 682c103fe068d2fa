//! Draws a figure of three panels: the points, their power spectrum, and its radial mean.

use super::spectrum::{REACH, Spectrum};
use super::{Point, PointSet};
use crate::render::Image;

/// A panel's side, and the gap around it.
const PANEL: f64 = 400.0;
const GAP: f64 = 30.0;
const WIDTH: f64 = 3.0 * PANEL + 4.0 * GAP;
const HEIGHT: f64 = PANEL + 2.0 * GAP;
/// The power at the top of the plot.
const TOP: f64 = 3.0;

const INK: [u8; 3] = [0x1d, 0x4e, 0x89];
const RULE: [u8; 3] = [0xc8, 0xc8, 0xc8];

/// The contents of the figure, shared by the SVG and the PNG.
struct Figure {
    rules: Vec<[Point; 2]>,
    dots: Vec<Point>,
    dot_radius: f64,
    spectrum: Image,
    curve: Vec<Point>,
}

/// Converts a point in a panel, where (0, 0) is the top left and (1, 1) the bottom right, to the
/// figure's coordinates.
fn at(panel: u8, [x, y]: Point) -> Point {
    [GAP + f64::from(panel) * (PANEL + GAP) + x * PANEL, GAP + y * PANEL]
}

impl PointSet {
    fn figure(&self) -> Figure {
        let (spectrum, pixels): (Spectrum, _) = (self.spectrum(), f64::from(self.pixels));
        let grid = |panel, cells: u32| {
            let lines = (0..=cells).map(move |line| f64::from(line) / f64::from(cells));
            lines.flat_map(move |x| {
                [
                    [at(panel, [x, 0.0]), at(panel, [x, 1.0])],
                    [at(panel, [0.0, x]), at(panel, [1.0, x])],
                ]
            })
        };
        let plotted = |[frequency, power]: Point| {
            at(2, [(frequency / REACH).min(1.0), (1.0 - power / TOP).max(0.0)])
        };
        Figure {
            rules: grid(0, if self.pixels <= 64 { self.pixels } else { 1 })
                .chain(grid(2, 3))
                .collect(),
            dots: self.points.iter().map(|point| at(0, point.map(|x| x / pixels))).collect(),
            dot_radius: (0.17 * PANEL / (self.points.len() as f64).sqrt()).clamp(0.4, 5.0),
            spectrum: Image::plain(
                2 * spectrum.steps + 1,
                spectrum.power.iter().map(|&power| [(power as f32 / 2.0).min(1.0); 3]),
            ),
            curve: spectrum.radial().into_iter().map(plotted).collect(),
        }
    }

    pub(in crate::lab) fn svg(&self) -> String {
        let Figure { rules, dots, dot_radius, spectrum, curve } = self.figure();
        let place = |[x, y]: Point| format!("{x:.1} {y:.1}");
        let path = |[r, g, b]: [u8; 3], width: f64, steps: String| {
            format!(
                r#"<path fill="none" stroke="rgb({r},{g},{b})" stroke-width="{width:.2}" stroke-linecap="round" d="{steps}"/>"#
            )
        };
        let text = |[x, y]: Point, words: &str| format!(r#"<text x="{x}" y="{y}">{words}</text>"#);
        let titles = [
            &format!("{} points in {1} x {1} pixels", self.points.len(), self.pixels),
            "Power spectrum: grey is 1, as for independent points",
            "Its radial mean, by cycles per mean spacing",
        ];
        let [left, top] = at(1, [0.0; 2]);
        let mut parts = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="15" text-anchor="middle">"#
            ),
            r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
            path(
                RULE,
                1.0,
                rules
                    .into_iter()
                    .map(|[from, to]| format!("M{}L{}", place(from), place(to)))
                    .collect(),
            ),
            path(
                INK,
                2.0 * dot_radius,
                dots.into_iter().map(|dot| format!("M{}h0", place(dot))).collect(),
            ),
            path(INK, 2.0, format!("M{}", Vec::from_iter(curve.into_iter().map(place)).join("L"))),
            format!(
                r#"<image x="{left}" y="{top}" width="{PANEL}" height="{PANEL}" style="image-rendering:pixelated" href="{}"/>"#,
                spectrum.data_url()
            ),
        ];
        parts.extend((0..).zip(titles).map(|(panel, title)| text(at(panel, [0.5, -0.025]), title)));
        for tick in (0..=3).map(f64::from) {
            parts.extend(
                [[tick / REACH, 1.045], [-0.025, 1.01 - tick / TOP]]
                    .map(|place| text(at(2, place), &tick.to_string())),
            );
        }
        parts.join("\n") + "\n</svg>\n"
    }

    /// Draws the figure as a raster image. Unlike the SVG, it has no titles or labels.
    pub(super) fn picture(&self) -> Image {
        let Figure { rules, dots, dot_radius, spectrum, curve } = self.figure();
        let (width, panel) = (WIDTH as usize, PANEL as usize);
        let mut colors = vec![[1.0; 3]; width * HEIGHT as usize];
        let mut dot = |[x, y]: Point, radius: f64, color: [u8; 3]| {
            let around =
                |middle: f64| (middle - radius - 1.0) as usize..=(middle + radius + 1.0) as usize;
            for (column, row) in
                around(y).flat_map(|row| around(x).map(move |column| (column, row)))
            {
                let cover = (radius + 0.5 - (column as f64 + 0.5 - x).hypot(row as f64 + 0.5 - y))
                    .clamp(0.0, 1.0) as f32;
                let pixel: &mut [f32; 3] = &mut colors[row * width + column];
                *pixel =
                    [0, 1, 2].map(|k| pixel[k] + (f32::from(color[k]) / 255.0 - pixel[k]) * cover);
            }
        };
        let strokes = rules
            .iter()
            .map(|ends| (&ends[..], 0.4, RULE))
            .chain(curve.windows(2).map(|ends| (ends, 0.8, INK)));
        for (ends, radius, color) in strokes {
            let steps = (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]).ceil().max(1.0);
            for share in (0..=steps as u32).map(|step| f64::from(step) / steps) {
                dot([0, 1].map(|k| ends[0][k] + (ends[1][k] - ends[0][k]) * share), radius, color);
            }
        }
        dots.into_iter().for_each(|place| dot(place, dot_radius, INK));
        let [left, top] = at(1, [0.0; 2]).map(|x| x as usize);
        for (x, y) in (0..panel).flat_map(|y| (0..panel).map(move |x| (x, y))) {
            let [column, row] = [x, y].map(|x| (x * spectrum.width() as usize / panel) as u32);
            colors[(top + y) * width + left + x] = [spectrum.pixel(column, row)[0]; 3];
        }
        Image::plain(width, colors.into_iter())
    }
}
