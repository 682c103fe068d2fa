//! A worksheet's figure as SVG. The text and the strokes are sized for a slide.

use super::figure::{Figure, Mark, Role};
use super::number;
use crate::draw::Point2;
use crate::output::escaped;

/// The most room that the grid takes, in the SVG's units, and the side of the largest pixel.
const GRID_ROOM: Point2 = Point2::new(1100.0, 560.0);
const LARGEST_PIXEL: f64 = 80.0;
/// The room around the grid: for the axes' numbers at the sides, and for a line of text each above
/// and below.
const MARGIN: Point2 = Point2::new(80.0, 90.0);
const TITLE_SIZE: f64 = 28.0;
const TEXT_SIZE: f64 = 22.0;
/// The mean width of a letter, as a share of the font's size.
const LETTER_WIDTH: f64 = 0.56;
/// A longer caption is cut off, since the table has it in full.
const LONGEST_CAPTION: usize = 96;

impl Role {
    fn color(self) -> &'static str {
        match self {
            Self::Result => "#1d62b0",
            Self::Secondary => "#a9cbee",
            Self::Exact => "#d9480f",
            Self::Given => "#868e96",
            Self::Border => "#212529",
        }
    }
}

impl Figure {
    pub fn to_svg(&self, title: &str, caption: &str) -> String {
        let caption = match caption.char_indices().nth(LONGEST_CAPTION) {
            Some((end, _)) => {
                format!("{} …", &caption[..caption[..end].rfind(" (").unwrap_or(end)])
            }
            None => caption.to_owned(),
        };
        let text_width = (width_of(title, TITLE_SIZE)).max(width_of(&caption, TEXT_SIZE));
        let grid = Grid::around(self, text_width + MARGIN.x);
        let [width, height] = [grid.page.x, grid.page.y].map(f64::ceil);

        // Pixels lie under the grid's lines, all else lies over them, and text is on top.
        let marks = |is_wanted: fn(&Mark) -> bool| -> String {
            let wanted = self.marks.iter().filter(|(mark, ..)| is_wanted(mark));
            wanted.map(|(mark, points, role)| grid.mark(mark, points, *role)).collect()
        };
        let layers = [
            marks(|mark| matches!(mark, Mark::Pixel { .. })),
            grid.lines(),
            self.guides.iter().map(|&point| grid.guide(point)).collect(),
            marks(|mark| matches!(mark, Mark::Polyline | Mark::Polygon)),
            marks(|mark| matches!(mark, Mark::Dot)),
            marks(|mark| matches!(mark, Mark::PixelText(_) | Mark::Label(..))),
            text([width / 2.0, MARGIN.y / 2.0].into(), TITLE_SIZE, Role::Border, title),
            text([width / 2.0, height - MARGIN.y / 3.0].into(), TEXT_SIZE, Role::Border, &caption),
        ];
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
             text-anchor=\"middle\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            escaped(title),
            layers.concat()
        )
    }
}

fn width_of(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * LETTER_WIDTH * size
}

/// Text that is centred on a place.
fn text(place: Point2, size: f64, role: Role, text: &str) -> String {
    let (x, y, color) = (place.x, place.y + 0.35 * size, role.color());
    let text = escaped(text);
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size:.0}\" fill=\"{color}\">{text}</text>\n"
    )
}

/// The part of the plane that a figure shows, and its place on the page.
struct Grid {
    min: Point2,
    max: Point2,
    /// The page's length for a length of 1 in the plane.
    scale: f64,
    /// The size of the page.
    page: Point2,
    has_pixels: bool,
    is_y_down: bool,
}

/// The least of 1, 2, 5, 10, 20 and so on, or of their decimal fractions, that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
}

impl Grid {
    fn around(figure: &Figure, least_width: f64) -> Self {
        let points = figure.marks.iter().flat_map(|(_, points, _)| points);
        let far = Point2::repeat(f64::INFINITY);
        let (min, max) = points.fold((far, -far), |(min, max), at| (min.inf(at), max.sup(at)));
        let (min, max, largest_scale) = if figure.has_pixels {
            (min.map(|x| x.round() - 1.5), max.map(|x| x.round() + 1.5), LARGEST_PIXEL)
        } else {
            let padding = (0.12 * (max - min).amax()).max(1e-6);
            (min.add_scalar(-padding), max.add_scalar(padding), f64::INFINITY)
        };
        let scale = GRID_ROOM.component_div(&(max - min)).min().min(largest_scale);
        let page = ((max - min) * scale + 2.0 * MARGIN).sup(&Point2::new(least_width, 0.0));
        Self { min, max, scale, page, has_pixels: figure.has_pixels, is_y_down: figure.is_y_down }
    }

    /// A step in the plane as one on the page, whose y runs downward.
    fn turned(&self, step: Point2) -> Point2 {
        Point2::new(step.x, if self.is_y_down { step.y } else { -step.y })
    }

    fn on_page(&self, point: Point2) -> Point2 {
        self.page / 2.0 + self.turned(point - (self.min + self.max) / 2.0) * self.scale
    }

    fn path(&self, element: &str, points: &[Point2], style: &str) -> String {
        let on_page = points.iter().map(|&point| self.on_page(point));
        let points = Vec::from_iter(on_page.map(|at| format!("{:.1},{:.1}", at.x, at.y))).join(" ");
        format!("<{element} points=\"{points}\" {style}/>\n")
    }

    /// The line across the whole grid on which one coordinate has this value.
    fn across(&self, axis: usize, value: f64, style: &str) -> String {
        let mut ends = [self.min, self.max];
        ends.iter_mut().for_each(|end| end[axis] = value);
        self.path("polyline", &ends, style)
    }

    fn guide(&self, point: Point2) -> String {
        let style = "stroke=\"#495057\" stroke-width=\"1.5\" stroke-dasharray=\"6 6\"";
        self.across(0, point.x, style) + &self.across(1, point.y, style)
    }

    /// The grid's lines, and the numbers along its left and its lower side.
    fn lines(&self) -> String {
        // Numbers stand at the centres of pixels, and lines between them.
        let (least_step, shift) = if self.has_pixels { (1.0, 0.5) } else { (0.0, 0.0) };
        let values = |axis: usize, room: f64, shift: f64| {
            let step = round_step((room / self.scale).max(least_step));
            let [first, last] = [self.min, self.max].map(|end| (end[axis] - shift) / step);
            (first.ceil() as i64..=last.floor() as i64).map(move |k| k as f64 * step + shift)
        };
        let widest = self.min.abs().sup(&self.max.abs()).x.max(10.0).log10().floor() + 2.0;
        let (mut svg, size) = (String::new(), 0.8 * TEXT_SIZE);
        let bottom = self.on_page(self.min).y.max(self.on_page(self.max).y);
        for (axis, number_room) in [(0, widest * LETTER_WIDTH * size), (1, 1.4 * size)] {
            let number_room = if self.has_pixels { number_room } else { number_room.max(40.0) };
            for value in values(axis, if self.has_pixels { 5.0 } else { 40.0 }, shift) {
                svg += &self.across(axis, value, "stroke=\"#ced4da\"");
            }
            for value in values(axis, number_room, 0.0) {
                let (at, label) = (self.on_page(Point2::repeat(value)), number(value));
                let left = self.on_page(self.min).x - 8.0 - width_of(&label, size) / 2.0;
                let place = [[at.x, bottom + size], [left, at.y]][axis];
                svg += &text(place.into(), size, Role::Given, &label);
            }
        }
        svg
    }

    fn mark(&self, mark: &Mark, points: &[Point2], role: Role) -> String {
        let (color, at) = (role.color(), self.on_page(points[0]));
        let width = match role {
            // A line must not hide the pixels under it.
            _ if self.has_pixels => (self.scale / 6.0).clamp(0.3, 2.5),
            Role::Result => 5.0,
            _ => 2.5,
        };
        match mark {
            Mark::Pixel { opacity } => {
                // However small the pixels are, they stay large enough to be seen.
                let side = self.scale.max(1.0);
                let corner = at.add_scalar(-side / 2.0);
                format!(
                    "<rect x=\"{:.2}\" y=\"{:.2}\" width=\"{side:.2}\" height=\"{side:.2}\" \
                     fill=\"{color}\" fill-opacity=\"{}\"/>\n",
                    corner.x,
                    corner.y,
                    number(*opacity)
                )
            }
            Mark::PixelText(digits) => {
                let size = (0.85 * self.scale / width_of(digits, 1.0)).min(0.7 * self.scale);
                if size < 9.0 { String::new() } else { text(at, size.min(TEXT_SIZE), role, digits) }
            }
            Mark::Polyline => {
                let style = format!("fill=\"none\" stroke=\"{color}\" stroke-width=\"{width}\"");
                self.path("polyline", points, &style)
            }
            Mark::Polygon => {
                let (stroke, opacity) = match role {
                    Role::Secondary => (Role::Border.color(), 0.6),
                    Role::Result => (color, 0.35),
                    Role::Given => (color, 0.15),
                    Role::Exact | Role::Border => (color, 0.0),
                };
                let fill =
                    format!("fill=\"{color}\" fill-opacity=\"{opacity}\" fill-rule=\"evenodd\"");
                self.path(
                    "polygon",
                    points,
                    &format!("{fill} stroke=\"{stroke}\" stroke-width=\"{width}\""),
                )
            }
            Mark::Dot => {
                let radius = if self.has_pixels { (self.scale / 8.0).min(6.0) } else { 7.0 };
                format!(
                    "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius:.1}\" fill=\"{color}\"/>\n",
                    at.x, at.y
                )
            }
            Mark::Label(words, direction) => {
                // The text's box is moved until its side or its corner clears the point.
                let size = Point2::new(width_of(words, TEXT_SIZE), TEXT_SIZE).add_scalar(18.0);
                let step = self.turned(*direction) / direction.amax().max(f64::MIN_POSITIVE);
                let label = text(at + step.component_mul(&size) / 2.0, TEXT_SIZE, role, words);
                format!(
                    "<g stroke=\"white\" stroke-width=\"4\" paint-order=\"stroke\">{label}</g>\n"
                )
            }
        }
    }
}
