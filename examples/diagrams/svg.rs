//! Points of the page, and the lines, shapes and labels that diagrams are made of.

use std::ops::{Add, Mul, Neg, Sub};

/// Diagrams, each with the name of its file.
pub type Family = &'static [(&'static str, fn() -> Diagram)];

pub const INK: &str = "#1c2430";
pub const GREY: &str = "#6a7380";
pub const FAINT: &str = "#c4cad2";
pub const BLUE: &str = "#0060c0";
pub const GREEN: &str = "#008850";
pub const ORANGE: &str = "#c87400";
pub const RED: &str = "#d01030";
pub const SOLID: &str = "#ebe8e2";
pub const GLASS: &str = "#dcedfa";
pub const PALE_RED: &str = "#f9dcdc";
pub const PALE_GREEN: &str = "#d9efdf";
pub const PALE_YELLOW: &str = "#fdf0c8";

/// A point or a vector, in pixels from the top left. y runs downward.
#[derive(Clone, Copy)]
pub struct P(pub f64, pub f64);

impl Add for P {
    type Output = P;
    fn add(self, other: P) -> P {
        P(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for P {
    type Output = P;
    fn sub(self, other: P) -> P {
        self + -other
    }
}

impl Neg for P {
    type Output = P;
    fn neg(self) -> P {
        self * -1.0
    }
}

impl Mul<f64> for P {
    type Output = P;
    fn mul(self, factor: f64) -> P {
        P(self.0 * factor, self.1 * factor)
    }
}

impl P {
    pub fn dot(self, other: P) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }

    pub fn unit(self) -> P {
        self * (1.0 / self.dot(self).sqrt())
    }

    /// The vector after a quarter turn anticlockwise.
    pub fn turned(self) -> P {
        P(self.1, -self.0)
    }

    pub fn towards(self, other: P, share: f64) -> P {
        self + (other - self) * share
    }
}

/// The unit vector at this many degrees anticlockwise from the right.
pub fn heading(degrees: f64) -> P {
    P(degrees.to_radians().cos(), -degrees.to_radians().sin())
}

/// `count + 1` evenly spaced numbers from 0 to 1.
pub fn steps(count: u32) -> impl Iterator<Item = f64> {
    (0..=count).map(move |step| f64::from(step) / f64::from(count))
}

pub struct Diagram {
    height: f64,
    elements: Vec<String>,
}

impl Diagram {
    /// All diagrams have this width, so that their letters are alike in size on a page.
    const WIDTH: f64 = 720.0;

    pub fn new(height: f64) -> Self {
        Self { height, elements: Vec::new() }
    }

    pub fn finish(self) -> String {
        let (width, height, body) = (Self::WIDTH, self.height, self.elements.join("\n"));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"16\" text-anchor=\"middle\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{body}\n</svg>\n"
        )
    }

    fn points(&mut self, tag: &str, points: impl IntoIterator<Item = P>, style: String) {
        let list =
            Vec::from_iter(points.into_iter().map(|P(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
        self.elements.push(format!(r#"<{tag} points="{list}" {style}/>"#));
    }

    pub fn curve(&mut self, points: impl IntoIterator<Item = P>, color: &str, width: f64) {
        self.points(
            "polyline",
            points,
            format!(r#"fill="none" stroke="{color}" stroke-width="{width}""#),
        );
    }

    pub fn line(&mut self, from: P, to: P, color: &str) {
        self.curve([from, to], color, 1.5);
    }

    pub fn dashed(&mut self, from: P, to: P, color: &str) {
        let style = format!(r#"stroke="{color}" stroke-width="1.5" stroke-dasharray="5 6""#);
        self.points("polyline", [from, to], style);
    }

    pub fn polygon(&mut self, corners: impl IntoIterator<Item = P>, fill: &str, outline: &str) {
        self.points(
            "polygon",
            corners,
            format!(r#"fill="{fill}" stroke="{outline}" stroke-width="1.5""#),
        );
    }

    pub fn rectangle(&mut self, a: P, b: P, fill: &str, outline: &str) {
        self.polygon([a, P(b.0, a.1), b, P(a.0, b.1)], fill, outline);
    }

    pub fn circle(&mut self, P(x, y): P, radius: f64, fill: &str, outline: &str) {
        self.elements.push(format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" stroke="{outline}" stroke-width="1.5"/>"#
        ));
    }

    pub fn dot(&mut self, center: P, color: &str) {
        self.circle(center, 4.0, color, "none");
    }

    pub fn arrow(&mut self, from: P, to: P, color: &str) {
        let along = (to - from).unit();
        let (base, side) = (to - along * 12.0, along.turned() * 4.5);
        self.curve([from, base], color, 2.2);
        self.polygon([to, base + side, base - side], color, "none");
    }

    /// An arrow with its name just beyond its tip.
    pub fn vector(&mut self, from: P, step: P, name: &str, color: &str) {
        self.arrow(from, from + step, color);
        self.label(from + step + step.unit() * 15.0, name, color);
    }

    /// A dot with its name at an offset.
    pub fn point(&mut self, at: P, name: &str, offset: P) {
        self.dot(at, INK);
        self.label(at + offset, name, INK);
    }

    /// Centred text. The letter after `_` is a subscript.
    pub fn label(&mut self, P(x, y): P, words: &str, color: &str) {
        let escaped = words.replace('<', "&lt;");
        let mut parts = escaped.split('_');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (subscript, rest) in parts.map(|part| part.split_at(1)) {
            text += &format!(
                r#"<tspan dy="4" font-size="12">{subscript}</tspan><tspan dy="-4">{rest}</tspan>"#
            );
        }
        self.elements
            .push(format!(r#"<text x="{x:.1}" y="{:.1}" fill="{color}">{text}</text>"#, y + 5.5));
    }

    /// A named arc around a corner, between two headings in degrees.
    pub fn angle(&mut self, corner: P, [from, to]: [f64; 2], radius: f64, name: &str, color: &str) {
        self.curve(
            steps(20).map(|share| corner + heading(from + (to - from) * share) * radius),
            color,
            1.2,
        );
        self.label(corner + heading((from + to) / 2.0) * (radius + 17.0), name, color);
    }

    /// A line with a tick at each end, which shows a length. Its name is at an offset from its
    /// middle.
    pub fn measure(&mut self, from: P, to: P, name: &str, offset: P, color: &str) {
        let tick = (to - from).unit().turned() * 4.0;
        self.curve([from + tick, from - tick, from, to, to + tick, to - tick], color, 1.2);
        self.label(from.towards(to, 0.5) + offset, name, color);
    }

    /// A level surface from `left` to `right`, with a band of its material below it.
    pub fn ground(&mut self, [left, right]: [f64; 2], y: f64) {
        self.rectangle(P(left, y), P(right, y + 12.0), SOLID, "none");
        self.line(P(left, y), P(right, y), GREY);
    }

    pub fn lamp(&mut self, center: P) {
        self.circle(center, 7.0, "#ffd34d", ORANGE);
        for ray in (0..8).map(|k| heading(45.0 * f64::from(k))) {
            self.line(center + ray * 11.0, center + ray * 15.0, ORANGE);
        }
    }

    /// Square cells, from their top left corner.
    pub fn grid(&mut self, corner: P, [columns, rows]: [u32; 2], side: f64) {
        let P(width, height) = P(columns.into(), rows.into()) * side;
        steps(columns).for_each(|x| {
            self.line(corner + P(x * width, 0.0), corner + P(x * width, height), FAINT)
        });
        steps(rows).for_each(|y| {
            self.line(corner + P(0.0, y * height), corner + P(width, y * height), FAINT)
        });
    }

    /// The axes of a plot, with named marks at shares of their lengths. Returns the place of a point
    /// whose coordinates are such shares.
    pub fn axes(
        &mut self,
        origin: P,
        size: P,
        marks: [&[(f64, &str)]; 2],
    ) -> impl Fn(f64, f64) -> P + use<> {
        let place = move |x: f64, y: f64| origin + P(x * size.0, -y * size.1);
        self.curve([place(0.0, 1.0), origin, place(1.0, 0.0)], GREY, 1.5);
        for &(x, name) in marks[0] {
            self.line(place(x, 0.0), place(x, 0.0) + P(0.0, 4.0), GREY);
            self.label(place(x, 0.0) + P(0.0, 17.0), name, GREY);
        }
        for &(y, name) in marks[1] {
            self.line(place(0.0, y), place(0.0, y) - P(4.0, 0.0), GREY);
            self.label(place(0.0, y) - P(24.0, 0.0), name, GREY);
        }
        place
    }
}
