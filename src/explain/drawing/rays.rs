//! The rays as arrows.

use super::svg::{INK, arrowhead, line, titled};
use super::view::{Place, SIZE, View};
use crate::explain::text::words::{located, rgb};
use crate::explain::tree::{LightSample, Node, Surface};
use crate::math::{Color, Point64, widen};

/// How one kind of ray is drawn, and what the legend calls it.
#[derive(PartialEq)]
pub(super) struct Style {
    pub name: &'static str,
    pub color: &'static str,
    pub dashes: &'static str,
}

pub(super) const STYLES: [Style; 6] = [
    Style { name: "eye ray", color: INK, dashes: "none" },
    Style { name: "reflected ray", color: "#0060c0", dashes: "none" },
    Style { name: "refracted ray", color: "#008850", dashes: "none" },
    Style { name: "continued ray", color: "#8040b0", dashes: "none" },
    Style { name: "shadow ray, arrives", color: "#d88400", dashes: "2 6" },
    Style { name: "shadow ray, blocked", color: "#d01030", dashes: "8 6" },
];

/// A hit with soft light can send thousands of shadow rays, of which this many are drawn.
const MOST_SHADOW_RAYS: usize = 12;

pub(super) struct Arrow {
    pub style: &'static Style,
    pub ends: [Place; 2],
    width: f64,
    title: String,
}

/// An arrow for every ray, and for the shadow rays of the rays that are `numbered`.
pub(super) fn arrows(tree: &Node, numbered: &[&Node], view: &View) -> Vec<Arrow> {
    let mut all = Vec::from_iter(tree.rays().into_iter().map(|ray| arrow(ray, view)));
    for ray in numbered {
        // The shadow rays of clear glass add nothing, and would only hide the others.
        let is_lit = |hit: &&_| ray.kind == "eye" || is_matte(hit);
        if let Some(hit) = ray.hit.as_ref().filter(is_lit) {
            all.extend(shadow_arrows(hit.position, &hit.lights, view));
        }
    }
    all.extend(
        tree.floor.iter().flat_map(|floor| shadow_arrows(floor.position, &floor.lights, view)),
    );
    all
}

fn is_matte(hit: &Surface) -> bool {
    let values = &hit.material.values;
    values.diffuse.mean() > 0.1 * (values.reflect + values.transmit).mean()
}

fn arrow(ray: &Node, view: &View) -> Arrow {
    let (weight, hit) = (Color::from(ray.weight), ray.hit.as_ref());
    let seen = hit.map_or("the background".to_owned(), |hit| located(&hit.object));
    Arrow {
        style: STYLES.iter().find(|style| style.name.starts_with(ray.kind)).unwrap_or(&STYLES[0]),
        ends: ends(ray.origin, ray.direction, hit.map_or(f32::INFINITY, |hit| hit.t), view),
        width: 1.0 + 2.5 * f64::from(weight.largest().min(1.0).sqrt()),
        title: format!("{} ray of weight {}, to {seen}", ray.kind, rgb(weight)),
    }
}

fn shadow_arrows(origin: [f64; 3], lights: &[LightSample], view: &View) -> Vec<Arrow> {
    let sent = Vec::from_iter(lights.iter().filter(|sample| sample.tested.is_some()));
    let arrow = |sample: &&LightSample| {
        let (style, length, outcome) = match &sample.blocked_by {
            Some(blocker) => {
                (&STYLES[5], blocker.distance, format!(", blocked by {}", located(&blocker.object)))
            }
            None => (&STYLES[4], sample.distance, String::new()),
        };
        let title = format!("light {}{outcome}", sample.light);
        Arrow { style, ends: ends(origin, sample.to_light, length, view), width: 2.0, title }
    };
    sent.iter().step_by(sent.len().div_ceil(MOST_SHADOW_RAYS).max(1)).map(arrow).collect()
}

/// The places of a ray's two ends. A long ray is cut off well outside the view.
fn ends(origin: [f64; 3], direction: [f32; 3], length: f32, view: &View) -> [Place; 2] {
    let origin = Point64::from(origin);
    let longest = (view.middle - origin).norm() + 4.0 * SIZE[0] * view.unit();
    let end = origin + widen(direction.into()) * f64::from(length).min(longest);
    [origin, end].map(|point| view.place(point))
}

impl Arrow {
    pub fn svg(&self) -> String {
        let ([from, to], Style { color, dashes, .. }) = (self.ends, self.style);
        let (mut elements, length) =
            (line(&self.ends, color, self.width, dashes), (to - from).norm());
        if length > 30.0 {
            // The head stays near the hit, since the ray's other end may be out of view.
            let (along, from_hit) = ((to - from) / length, (0.5 * length).min(150.0));
            let tip = if *self.style == STYLES[0] {
                to - along * from_hit
            } else {
                from + along * from_hit
            };
            elements += &arrowhead(tip, along, color, 8.0 + 3.0 * self.width);
        }
        titled(&self.title, &elements)
    }
}
