//! The boxes of one level of the BVH, as wireframes.

use super::svg::coordinates;
use super::view::View;
use crate::accel::Level;
use crate::explain::tree::Node;
use crate::math::{Point64, Ray, narrow};
use crate::scene::World;

pub(super) const ENTERED_COLOR: &str = "#c2188c";
pub(super) const PASSED_COLOR: &str = "#56657a";

/// More boxes than this would only make a grey smear.
const MOST_BOXES: usize = 2000;

/// The boxes of a level, and which of them the eye ray enters before its hit.
pub(super) fn level(world: &World, eye_ray: &Node, level: u32) -> Level {
    let origin = narrow(Point64::from(eye_ray.origin) - world.center).into();
    let ray = Ray { origin, direction: eye_ray.direction.into() };
    let limit = eye_ray.hit.as_ref().map_or(f32::INFINITY, |hit| hit.t);
    world.geometry.accel.level(level, &ray, limit, MOST_BOXES)
}

pub(super) fn svg(level: &Level, world: &World, view: &View) -> String {
    let path = |is_entered: bool, style: String| {
        let mut steps = String::new();
        for own in level.boxes.iter().filter(|own| own.is_entered == is_entered) {
            let places = own.corners.map(|corner| coordinates(view.place(world.in_scene(corner))));
            // Two corners share an edge if their indices differ in one bit.
            for (corner, bit) in (0..8).flat_map(|corner| [1, 2, 4].map(|bit| (corner, bit))) {
                if corner & bit == 0 {
                    steps += &format!("M{}L{}", places[corner], places[corner | bit]);
                }
            }
        }
        format!(r#"<path d="{steps}" fill="none" {style}/>"#)
    };
    let width = if level.boxes.len() > 100 { 0.4 } else { 1.0 };
    path(false, format!(r#"stroke="{PASSED_COLOR}" stroke-width="{width}" opacity="0.7""#))
        + &path(true, format!(r#"stroke="{ENTERED_COLOR}" stroke-width="2""#))
}
