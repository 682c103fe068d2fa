//! A figure as SVG. It keeps to the plainest elements, which drawing programs and converters to PDF
//! read.

use super::{Anchor, FONT_SIZE, Figure, Point, Shape, Stroke, Text};
use crate::output::{canvas::Rgb, escaped};

impl Figure {
    pub fn svg(&self) -> String {
        let [width, height] = self.size.map(f64::ceil);
        let head = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" stroke-linejoin="round">"#
        );
        let paper = format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#);
        let shapes = self.shapes.iter().map(|(offset, shape)| element(shape, *offset));
        Vec::from_iter([head, paper].into_iter().chain(shapes)).join("\n") + "\n</svg>\n"
    }
}

fn element(shape: &Shape, [left, top]: Point) -> String {
    let place = |&[x, y]: &Point| format!("{:.1},{:.1}", x + left, y + top);
    let list = |points: &[Point]| Vec::from_iter(points.iter().map(place)).join(" ");
    match shape {
        Shape::Line(points, line) => {
            format!(r#"<polyline points="{}" fill="none" {}/>"#, list(points), stroke(line))
        }
        Shape::Polygon(points, outline, fill) => {
            format!(
                r#"<polygon points="{}" fill="{}" {}/>"#,
                list(points),
                hex(*fill),
                stroke(outline)
            )
        }
        Shape::Dots { centers, radius, color } => {
            // A dot is a line that is too short to see, with round ends.
            let steps: String =
                centers.iter().map(|center| format!("M{}h.01", place(center))).collect();
            let line = stroke(&Stroke { color: *color, width: 2.0 * radius, dashes: &[] });
            format!(r#"<path d="{steps}" stroke-linecap="round" {line}/>"#)
        }
        Shape::Text(Text { at, words, exponent, anchor, is_turned }) => {
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let raised = match exponent.is_empty() {
                true => String::new(),
                false => format!(r#"<tspan dy="-5" font-size="10">{}</tspan>"#, escaped(exponent)),
            };
            let (at, turn) = (place(at), if *is_turned { " rotate(-90)" } else { "" });
            let words = escaped(words);
            format!(
                r#"<text transform="translate({at}){turn}" text-anchor="{anchor}">{words}{raised}</text>"#
            )
        }
        Shape::Picture { corner: [x, y], side, image } => format!(
            r#"<image x="{}" y="{}" width="{side}" height="{side}" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="{}"/>"#,
            x + left,
            y + top,
            image.data_url()
        ),
    }
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn stroke(Stroke { color, width, dashes }: &Stroke) -> String {
    let solid = format!(r#"stroke="{}" stroke-width="{width:.2}""#, hex(*color));
    match Vec::from_iter(dashes.iter().map(f64::to_string)).join(",") {
        dashes if dashes.is_empty() => solid,
        dashes => format!(r#"{solid} stroke-dasharray="{dashes}""#),
    }
}
