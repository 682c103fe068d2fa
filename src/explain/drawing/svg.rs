//! The few elements of SVG that the drawing is made of.

use super::view::Place;
use crate::output::escaped;

pub(super) const INK: &str = "#1c2430";

pub(super) fn coordinates(place: Place) -> String {
    format!("{:.1} {:.1}", place.x, place.y)
}

/// A line through some places. `dashes` is SVG's list of the lengths of dashes and gaps.
pub(super) fn line(places: &[Place], color: &str, width: f64, dashes: &str) -> String {
    let steps = Vec::from_iter(places.iter().copied().map(coordinates)).join("L");
    format!(
        r#"<path d="M{steps}" fill="none" stroke="{color}" stroke-width="{width:.1}" stroke-dasharray="{dashes}"/>"#
    )
}

/// The head of an arrow that points along a unit vector.
pub(super) fn arrowhead(tip: Place, along: Place, color: &str, length: f64) -> String {
    let (base, side) = (tip - along * length, Place::new(along.y, -along.x) * 0.4 * length);
    let [tip, left, right] = [tip, base + side, base - side].map(coordinates);
    format!(r#"<path d="M{tip}L{left}L{right}z" fill="{color}"/>"#)
}

/// Text whose baseline starts at a place. `style` holds any further attributes.
pub(super) fn text(start: Place, words: &str, style: &str) -> String {
    format!(r#"<text x="{:.1}" y="{:.1}" {style}>{}</text>"#, start.x, start.y, escaped(words))
}

/// Text that is centred on a place, with a white edge so that it can be read over lines.
pub(super) fn label(center: Place, words: &str, color: &str) -> String {
    let baseline = center + Place::new(0.0, 6.0);
    let edge = r#"text-anchor="middle" stroke="white" stroke-width="4" stroke-linejoin="round""#;
    text(baseline, words, edge)
        + &text(baseline, words, &format!(r#"text-anchor="middle" fill="{color}""#))
}

/// A hit's number in a circle.
pub(super) fn badge(center: Place, number: usize) -> String {
    let size = if number < 100 { 15 } else { 11 };
    let style =
        format!(r#"text-anchor="middle" font-size="{size}" font-weight="bold" fill="white""#);
    format!(r#"<circle cx="{:.1}" cy="{:.1}" r="12" fill="{INK}"/>"#, center.x, center.y)
        + &text(center + Place::new(0.0, 5.0), &number.to_string(), &style)
}

/// The dot on a hit. It is hollow if the hit lies off the plane that is drawn.
pub(super) fn dot(center: Place, is_hollow: bool) -> String {
    let fill = if is_hollow { "white" } else { INK };
    format!(
        r#"<circle cx="{:.1}" cy="{:.1}" r="4" fill="{fill}" stroke="{INK}" stroke-width="1.5"/>"#,
        center.x, center.y
    )
}

/// Elements with a title, which a browser shows when the pointer rests on them.
pub(super) fn titled(title: &str, elements: &str) -> String {
    format!("<g><title>{}</title>{elements}</g>", escaped(title))
}
