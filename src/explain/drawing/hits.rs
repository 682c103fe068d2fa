//! The hits: their numbers, their normals and the angles at them.

use super::rays::Arrow;
use super::svg::{INK, arrowhead, badge, dot, label, line};
use super::view::{Place, SIZE, View, is_visible};
use crate::explain::text::words::degrees;
use crate::explain::tree::{Node, Surface};
use crate::math::{Color, Point64, Vector64, widen};
use std::f64::consts::TAU;

pub(super) const NORMAL_COLOR: &str = "#6a7380";
/// As many hits get a number as the legend has room for.
const MOST_NUMBERED: usize = 7;
/// The length of a normal and the radius of an angle's arc, in SVG units.
const NORMAL_LENGTH: f64 = 95.0;
const ARC_RADIUS: f64 = 55.0;

/// The rays of greatest weight among those whose hits are in view, in the order of their numbers.
pub(super) fn numbered<'a>(tree: &'a Node, view: &View) -> Vec<&'a Node> {
    let weight = |ray: &Node| Color::from(ray.weight).mean();
    let mut rays = tree.rays();
    rays.retain(|ray| {
        ray.hit.as_ref().is_some_and(|hit| is_visible(view.place(hit.position.into())))
    });
    rays.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    rays.truncate(MOST_NUMBERED);
    rays.sort_by_key(|ray| ray.hit.as_ref().map(|hit| hit.number));
    rays
}

/// Draws hits, and puts their labels where they cover the least.
pub(super) struct Annotations<'a> {
    view: &'a View,
    /// Whether the view is a section, in which angles are drawn only if they lie in its plane.
    is_section: bool,
    lines: Vec<[Place; 2]>,
    labels: Vec<Place>,
    elements: Vec<String>,
}

impl<'a> Annotations<'a> {
    pub fn svg(numbered: &[&Node], arrows: &[Arrow], view: &'a View, is_section: bool) -> String {
        let hits =
            Vec::from_iter(numbered.iter().filter_map(|ray| Some((*ray, ray.hit.as_ref()?))));
        let places = Vec::from_iter(hits.iter().map(|(_, hit)| view.place(hit.position.into())));
        let lines = arrows.iter().map(|arrow| arrow.ends).collect();
        let mut all =
            Self { view, is_section, lines, labels: places.clone(), elements: Vec::new() };
        // Of hits that lie close together, only the first gets its normal and its angles.
        let mut detailed: Vec<Place> = Vec::new();
        for (&(ray, hit), place) in hits.iter().zip(&places) {
            if detailed.iter().all(|other| (other - place).norm() > 2.0 * ARC_RADIUS) {
                detailed.push(*place);
                all.normal_and_angles(ray, hit);
            }
        }
        for ((_, hit), place) in hits.iter().zip(places) {
            let center = all.free_place(place, &[24.0, 36.0]);
            let is_off_plane = is_section && !view.is_in_plane(hit.position.into());
            all.elements.push(line(&[place, center], INK, 1.0, "none"));
            all.elements.extend([dot(place, is_off_plane), badge(center, hit.number)]);
        }
        all.elements.join("\n")
    }

    fn normal_and_angles(&mut self, ray: &Node, hit: &Surface) {
        let (point, normal) = (Point64::from(hit.position), widen(hit.normal.into()));
        let [foot, tip] = [0.0, NORMAL_LENGTH].map(|length| self.reach(point, normal, length));
        if let Some(along) = (tip - foot).try_normalize(10.0) {
            self.elements.push(line(&[foot, tip - along * 8.0], NORMAL_COLOR, 2.0, "none"));
            self.elements.push(arrowhead(tip, along, NORMAL_COLOR, 12.0));
            self.lines.push([foot, tip]);
            self.write(tip + along * 8.0, &[8.0, 18.0], "N", NORMAL_COLOR);
        }
        self.angle(point, normal, -widen(ray.direction.into()), INK);
        if let Some(bent) = ray.children.iter().find(|child| child.kind == "refracted") {
            let inward = [foot, self.reach(point, -normal, NORMAL_LENGTH)];
            self.elements.push(line(&inward, NORMAL_COLOR, 1.2, "5 5"));
            self.lines.push(inward);
            self.angle(point, -normal, widen(bent.direction.into()), super::rays::STYLES[2].color);
        }
    }

    /// An arc from one unit vector to another, labelled with the true angle between them.
    fn angle(&mut self, point: Point64, from: Vector64, to: Vector64, color: &str) {
        let is_flat = [from, to].iter().all(|side| side.dot(&self.view.frame.z).abs() < 0.05);
        let angle = from.angle(&to).to_degrees();
        if self.is_section && !is_flat || !(0.5..179.0).contains(&angle) {
            return;
        }
        let side = |step: i32| from.lerp(&to, f64::from(step) / 16.0).normalize();
        let arc = Vec::from_iter((0..=16).map(|step| self.reach(point, side(step), ARC_RADIUS)));
        self.elements.push(line(&arc, color, 1.5, "none"));
        let beside = self.reach(point, side(8), ARC_RADIUS + 32.0);
        self.write(beside, &[0.0, 24.0, 38.0], &degrees(angle as f32), color);
    }

    /// The place that lies `length` SVG units from a point, along a direction of the scene.
    fn reach(&self, point: Point64, direction: Vector64, length: f64) -> Place {
        self.view.place(point + direction * length * self.view.unit())
    }

    fn write(&mut self, near: Place, radii: &[f64], words: &str, color: &str) {
        let center = self.free_place(near, radii);
        self.elements.push(label(center, words, color));
    }

    /// Takes the least crowded place on some circles around `near`, with a preference for the
    /// smaller circles.
    fn free_place(&mut self, near: Place, radii: &[f64]) -> Place {
        let crowding = |place: Place| {
            let by_lines = self.lines.iter().map(|&ends| (18.0 - distance(place, ends)).max(0.0));
            let by_labels =
                self.labels.iter().map(|other| (36.0 - (other - place).norm()).max(0.0));
            let from_edge = place.min().min((Place::from(SIZE) - place).min());
            by_lines.fold(0.0, f64::max)
                + 3.0 * (by_labels.sum::<f64>() + (24.0 - from_edge).max(0.0))
                + 0.2 * (place - near).norm()
        };
        let on_circle = |radius: f64| {
            let angles = (0..16).map(|step| TAU * f64::from(step) / 16.0);
            angles.map(move |angle| near + Place::new(angle.cos(), angle.sin()) * radius)
        };
        let candidates = radii.iter().copied().flat_map(on_circle);
        let best = candidates.min_by(|a, b| crowding(*a).total_cmp(&crowding(*b))).unwrap_or(near);
        self.labels.push(best);
        best
    }
}

/// The distance from a place to a line segment.
fn distance(place: Place, [from, to]: [Place; 2]) -> f64 {
    let along = (place - from).dot(&(to - from)) / (to - from).norm_squared().max(1e-9);
    (place - from.lerp(&to, along.clamp(0.0, 1.0))).norm()
}
