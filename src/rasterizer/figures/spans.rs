//! One scan line, as a drawing. The plane through the eye and a row of pixels cuts each polygon in
//! a segment. Seen from above, with the eye at the bottom, the visible segment is the lowest one.

use crate::error::Error;
use crate::raster::{Observer, Polygon, View};
use crate::rasterizer::pipeline::Visibility;
use crate::rasterizer::stats::grouped;
use crate::rasterizer::{Algorithm, Rasterizer, Stats};
use std::collections::BTreeSet;
use std::ops::Range;

/// The drawing's measures: the width of the picture and the plot, the room to their left and right,
/// and the heights of the parts from top to bottom.
const WIDTH: f64 = 800.0;
const MARGIN: f64 = 90.0;
const TITLE: f64 = 60.0;
const TALLEST_PICTURE: f64 = 600.0;
const GAP: f64 = 24.0;
const PLOT: f64 = 280.0;
const STRIP: f64 = 36.0;
const LEGEND: f64 = 80.0;

const ROW_COLOR: &str = "#d9480f";
const VISIBLE_COLOR: &str = "#1d62b0";
const HIDDEN_COLOR: &str = "#adb5bd";

/// Keeps the spans of one row.
struct Spans {
    row: i32,
    spans: Vec<Range<i32>>,
}

impl Observer for Spans {
    fn span(&mut self, row: i32, columns: Range<i32>) {
        if row == self.row && !columns.is_empty() {
            self.spans.push(columns);
        }
    }
}

/// The part of a polygon that lies in some columns of the row: its columns, and its depths at the
/// first and the last of them.
struct Segment {
    columns: Range<i32>,
    depths: [f64; 2],
}

impl Segment {
    fn of(polygon: &Polygon, row: i32, columns: Range<i32>) -> Self {
        let depths = [columns.start, columns.end - 1].map(|x| polygon.fragment(x, row).depth);
        Self { columns, depths }
    }
}

impl Rasterizer<'_> {
    pub(super) fn spans(
        &self,
        algorithm: Algorithm,
        view: &View,
        row: u32,
    ) -> Result<(String, Stats), Error> {
        let [columns, rows] = view.grid.image;
        if row >= rows {
            return Err(Error::saying(format!(
                "there is no row {row}: the image's rows are 0 to {}",
                rows - 1
            )));
        }
        let mut found = Spans { row: row as i32, spans: Vec::new() };
        let visibility = self.find_visible(algorithm, view, &mut found)?;
        let [all, visible] = segments(&visibility, found.row);
        let picture = self.shade(view, &visibility.frame, false);

        // A tall picture is shown only around the row.
        let scale = WIDTH / f64::from(columns);
        let (full_height, row_y) = (scale * f64::from(rows), scale * (f64::from(row) + 0.5));
        let shown = full_height.min(TALLEST_PICTURE);
        let skipped = (row_y - shown / 2.0).clamp(0.0, full_height - shown);
        let plot = Plot::around(&all, scale, TITLE + shown + GAP);
        let (strip_top, row_y) = (plot.top + PLOT, TITLE + row_y - skipped);
        let (width, height, right) =
            (WIDTH + 2.0 * MARGIN, (strip_top + STRIP + LEGEND).ceil(), MARGIN + WIDTH);

        let title = format!(
            "Row {row} by {}: {} polygons, {} spans",
            algorithm.name(),
            grouped(all.len() as u64),
            grouped(found.spans.len() as u64)
        );
        let ends = BTreeSet::from_iter(found.spans.iter().flat_map(|span| [span.start, span.end]));
        let ends: String = ends
            .iter()
            .map(|&x| format!("M{:.1} {:.1}v{}", plot.x(x), plot.top, PLOT + STRIP))
            .collect();
        let svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="18" fill="#212529">
<title>{title}</title>
<rect width="100%" height="100%" fill="white"/>
<defs><image id="picture" width="{columns}" height="{rows}" style="image-rendering: pixelated" href="{}"/></defs>
<text x="{}" y="40" font-size="26" text-anchor="middle">{title}</text>
<svg x="{MARGIN}" y="{TITLE}" width="{WIDTH}" height="{shown:.1}" viewBox="0 {} {columns} {}"><use href="#picture"/></svg>
<path d="M{} {row_y:.1}H{}" stroke="{ROW_COLOR}" stroke-width="2"/>
<svg x="{MARGIN}" y="{strip_top:.1}" width="{WIDTH}" height="{STRIP}" viewBox="0 {} {columns} 0.5" preserveAspectRatio="none"><use href="#picture"/></svg>
<path d="{ends}" stroke="{ROW_COLOR}" stroke-opacity="0.45"/>
<rect x="{MARGIN}" y="{:.1}" width="{WIDTH}" height="{}" fill="none" stroke="#495057"/>
<path d="{}" stroke="{HIDDEN_COLOR}" stroke-width="2" stroke-linecap="round"/>
<path d="{}" stroke="{VISIBLE_COLOR}" stroke-width="4" stroke-linecap="round"/>
{}<text x="{MARGIN}" y="{numbers:.1}">0</text><text x="{right}" y="{numbers:.1}" text-anchor="end">{}</text>
<text x="{}" y="{:.1}" text-anchor="middle">The row from above, with the eye at the bottom: <tspan fill="{VISIBLE_COLOR}">visible</tspan>, <tspan fill="#868e96">hidden</tspan>, and <tspan fill="{ROW_COLOR}">the ends of spans</tspan>.</text>
</svg>
"##,
            picture.data_url(),
            width / 2.0,
            skipped / scale,
            shown / scale,
            MARGIN - GAP,
            right + GAP,
            f64::from(row) + 0.25,
            plot.top,
            PLOT + STRIP,
            plot.path(&all),
            plot.path(&visible),
            plot.distances(view),
            columns - 1,
            width / 2.0,
            height - GAP,
            numbers = strip_top + STRIP + GAP,
        );
        Ok((svg, visibility.stats))
    }
}

/// The segments of all polygons in a row, and their visible parts.
fn segments(Visibility { input, frame, .. }: &Visibility, row: i32) -> [Vec<Segment>; 2] {
    let (mut all, mut visible) = (Vec::new(), Vec::new());
    for (polygon, span) in input.polygons.iter().map(|polygon| (polygon, polygon.span(row))) {
        if span.is_empty() {
            continue;
        }
        let mut start = span.start;
        for run in frame.row(row)[span.start as usize..span.end as usize].chunk_by(|a, b| a == b) {
            let end = start + run.len() as i32;
            visible
                .extend((run[0] == polygon.facet).then(|| Segment::of(polygon, row, start..end)));
            start = end;
        }
        all.push(Segment::of(polygon, row, span));
    }
    [all, visible]
}

/// The plot of depth against column. It uses the screen's depth, in which the segments are
/// straight.
struct Plot {
    /// The width of a column, and the plot's top, in the drawing.
    scale: f64,
    top: f64,
    near: f64,
    far: f64,
}

impl Plot {
    fn around(segments: &[Segment], scale: f64, top: f64) -> Self {
        let depths = || segments.iter().flat_map(|segment| segment.depths);
        let (near, far) =
            (depths().fold(f64::INFINITY, f64::min), depths().fold(f64::NEG_INFINITY, f64::max));
        Self { scale, top, near, far }
    }

    fn x(&self, column: i32) -> f64 {
        MARGIN + self.scale * f64::from(column)
    }

    fn y(&self, depth: f64) -> f64 {
        let share =
            if self.near < self.far { (self.far - depth) / (self.far - self.near) } else { 0.5 };
        self.top + GAP + share * (PLOT - 2.0 * GAP)
    }

    fn path(&self, segments: &[Segment]) -> String {
        let line = |Segment { columns, depths }: &Segment| {
            let ([left, right], [from, to]) =
                ([columns.start, columns.end].map(|x| self.x(x)), depths.map(|z| self.y(z)));
            format!("M{left:.1} {from:.1}L{right:.1} {to:.1}")
        };
        segments.iter().map(line).collect()
    }

    /// The labels of the upright axis, as distances in front of the camera.
    fn distances(&self, view: &View) -> String {
        let label = |k: u8| {
            let depth = self.near + (self.far - self.near) * f64::from(k) / 4.0;
            let distance = view.distance_at(depth);
            let text = if (0.1..1e4).contains(&distance) {
                format!("{distance:.2}")
            } else {
                format!("{distance:.1e}")
            };
            format!(
                "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{text}</text>\n",
                MARGIN - 8.0,
                self.y(depth) + 6.0
            )
        };
        let count = if self.near < self.far { 5 } else { u8::from(self.near == self.far) };
        let (x, y) = (MARGIN + WIDTH + GAP, self.top + PLOT / 2.0);
        let name = format!(
            "<text transform=\"translate({x} {y:.1}) rotate(-90)\" text-anchor=\"middle\">distance from the camera</text>\n"
        );
        (0..count).map(label).chain([name]).collect()
    }
}
