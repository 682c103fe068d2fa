//! Line plots, with error bars, a legend, and guides for the slopes that theory predicts.

use super::axis::{Axis, FittedAxis};
use super::style::Style;
use super::{Anchor, Figure, Point, Shape, Stroke, Text, abridged, text_width};

/// A curve with more points than this gets a mark on only some of them.
const MOST_MARKS: usize = 17;
const LONGEST_NAME: usize = 32;
/// The room for the labels of the guides, and the height of a line of the legend.
const GUIDE_LABELS: f64 = 40.0;
const LEGEND_LINE: f64 = 19.0;

pub(in crate::lab) struct Series {
    pub name: String,
    /// Each point's x and y, and half the length of its error bar.
    pub points: Vec<[f64; 3]>,
}

pub(in crate::lab) struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// For logarithmic axes, slopes to draw as guides. Each is −n/d, given as `[n, d]`.
    pub guides: Vec<[u32; 2]>,
    /// A value of y at which a guide is drawn across.
    pub level: Option<f64>,
    /// The size of the frame that holds the curves.
    pub frame: [f64; 2],
}

impl Series {
    /// A curve without error bars.
    pub fn exact(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            name: name.to_owned(),
            points: points.into_iter().map(|[x, y]| [x, y, 0.0]).collect(),
        }
    }
}

/// Converts values to places in the figure.
struct Frame {
    x: FittedAxis,
    y: FittedAxis,
    size: [f64; 2],
}

impl Frame {
    /// The place at these shares of the axes. What lies outside the frame is drawn on its edge.
    fn at(&self, shares: Point) -> Point {
        let [x, y] = shares.map(|share| if share > 0.0 { share.min(1.0) } else { 0.0 });
        [Plot::CORNER[0] + x * self.size[0], Plot::CORNER[1] + (1.0 - y) * self.size[1]]
    }

    fn place(&self, x: f64, y: f64) -> Point {
        self.at([self.x.share(x), self.y.share(y)])
    }
}

impl Plot {
    /// The top left corner of the frame.
    pub const CORNER: Point = [70.0, 30.0];

    pub fn new(title: &str, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self {
            title: title.to_owned(),
            x,
            y,
            series,
            guides: Vec::new(),
            level: None,
            frame: [330.0, 280.0],
        }
    }

    pub fn figure(mut self) -> Figure {
        for series in &mut self.series {
            series.points.retain(|&[x, y, _]| self.x.can_show(x) && self.y.can_show(y));
            series.name = abridged(&series.name, LONGEST_NAME);
        }
        let points = self.series.iter().flat_map(|series| &series.points);
        let heights = points.clone().flat_map(|&[_, y, bar]| [y, y + bar]);
        let (x, y) = (self.x.fitted(points.clone().map(|point| point[0])), self.y.fitted(heights));
        let frame = Frame { x, y, size: self.frame };

        let [right, bottom] = frame.at([1.0, 0.0]);
        let legend = right + 12.0 + if self.guides.is_empty() { 0.0 } else { GUIDE_LABELS };
        let widest = self.series.iter().map(|series| text_width(&series.name)).fold(0.0, f64::max);
        let width = if widest > 0.0 { legend + 44.0 + widest } else { legend };
        let mut figure = Figure::new([
            width.max(Self::CORNER[0] + text_width(&self.title)),
            (bottom + 46.0).max(Self::CORNER[1] + LEGEND_LINE * self.series.len() as f64),
        ]);
        self.draw_axes(&frame, &mut figure);
        if points.count() == 0 {
            figure.write(frame.at([0.5, 0.5]), "Nothing to plot", Anchor::Middle);
        }
        self.draw_guides(&frame, &mut figure);
        for (index, series) in self.series.iter().enumerate() {
            self.draw_curve(series, Style(index), &frame, &mut figure);
            if !series.name.is_empty() {
                let y = Self::CORNER[1] + 8.0 + LEGEND_LINE * index as f64;
                figure
                    .add(Shape::Line(vec![[legend, y], [legend + 32.0, y]], Style(index).stroke()));
                figure.add(Style(index).mark([legend + 16.0, y]));
                figure.write([legend + 38.0, y + 4.5], &series.name, Anchor::Start);
            }
        }
        figure
    }

    fn draw_axes(&self, frame: &Frame, figure: &mut Figure) {
        let ([left, top], [right, bottom]) = (frame.at([0.0, 1.0]), frame.at([1.0, 0.0]));
        for tick in frame.x.ticks() {
            let [x, _] = frame.at([frame.x.share(tick.value), 0.0]);
            figure.add(Shape::Line(vec![[x, top], [x, bottom]], Stroke::GRID));
            let label = Text::new([x, bottom + 18.0], tick.words, Anchor::Middle);
            figure.add(Shape::Text(Text { exponent: tick.exponent, ..label }));
        }
        for tick in frame.y.ticks() {
            let [_, y] = frame.at([0.0, frame.y.share(tick.value)]);
            figure.add(Shape::Line(vec![[left, y], [right, y]], Stroke::GRID));
            let label = Text::new([left - 6.0, y + 4.5], tick.words, Anchor::End);
            figure.add(Shape::Text(Text { exponent: tick.exponent, ..label }));
        }
        figure.frame([left, top], [right, bottom]);
        figure.write([left, top - 10.0], &self.title, Anchor::Start);
        figure.write([(left + right) / 2.0, bottom + 37.0], &self.x.label, Anchor::Middle);
        let label = Text::new([left - 52.0, (top + bottom) / 2.0], &self.y.label, Anchor::Middle);
        figure.add(Shape::Text(Text { is_turned: true, ..label }));
    }

    /// The guides for slopes fan out from the first point of the highest curve.
    fn draw_guides(&self, frame: &Frame, figure: &mut Figure) {
        if let Some(level) = self.level.map(|level| frame.y.share(level)) {
            figure.add(Shape::Line(
                vec![frame.at([0.0, level]), frame.at([1.0, level])],
                Stroke::GUIDE,
            ));
        }
        let starts = self.series.iter().filter_map(|series| series.points.first());
        let Some(&[x, y, _]) = starts.max_by(|a, b| a[1].total_cmp(&b[1])) else { return };
        for &[numerator, denominator] in &self.guides {
            let slope = -f64::from(numerator) / f64::from(denominator);
            let start = [frame.x.share(x), frame.y.share(y)];
            let step =
                [frame.x.share(2.0 * x) - start[0], frame.y.share(y * slope.exp2()) - start[1]];
            let (to_side, to_bottom) = ((1.0 - start[0]) / step[0], -start[1] / step[1]);
            let end = frame.at([0, 1].map(|k| start[k] + step[k] * to_side.min(to_bottom)));
            figure.add(Shape::Line(vec![frame.at(start), end], Stroke::GUIDE));
            let label = match to_side <= to_bottom {
                true => Text::new([end[0] + 5.0, end[1] + 4.5], "N", Anchor::Start),
                false => Text::new([end[0] - 12.0, end[1] - 5.0], "N", Anchor::End),
            };
            let over = if denominator == 1 { String::new() } else { format!("/{denominator}") };
            figure.add(Shape::Text(Text { exponent: format!("−{numerator}{over}"), ..label }));
        }
    }

    fn draw_curve(&self, series: &Series, style: Style, frame: &Frame, figure: &mut Figure) {
        let places = Vec::from_iter(series.points.iter().map(|&[x, y, _]| frame.place(x, y)));
        figure.add(Shape::Line(places.clone(), style.stroke()));
        for &[x, y, bar] in series.points.iter().filter(|point| point[2] > 0.0) {
            let ([x, low], [_, high]) = (frame.place(x, y - bar), frame.place(x, y + bar));
            let cap = |y: f64| [[x - 3.0, y], [x + 3.0, y], [x, y]];
            let outline = cap(low).into_iter().chain(cap(high).into_iter().rev());
            figure.add(Shape::Line(outline.collect(), style.outline()));
        }
        // The marks of dense curves are staggered, so that they do not cover each other.
        let every = if places.len() <= MOST_MARKS { 1 } else { places.len().div_ceil(8) };
        if every == 1 || self.series.len() > 1 {
            let marked =
                places.into_iter().skip(style.0 * every / self.series.len()).step_by(every);
            marked.for_each(|place| figure.add(style.mark(place)));
        }
    }
}
