//! The scene's section in the plane of a view. Rays run along the view's rows and columns, and each
//! of their hits is a dot of an outline. So every kind of shape has a section.

use super::svg::coordinates;
use super::view::{Place, SIZE, View, is_visible};
use crate::math::{Ray, narrow};
use crate::scene::World;

pub(super) const GLASS_COLOR: &str = "#dcedfa";
pub(super) const SOLID_COLOR: &str = "#e6e3dd";
pub(super) const OUTLINE_COLOR: &str = "#97a1ad";

/// The distance between two rays, in SVG units.
const SPACING: f64 = 1.5;
/// The hits that are kept on one ray. This bounds the size of the file.
const MOST_CROSSINGS: usize = 64;

/// Where a ray along a row or a column crosses a surface.
struct Crossing {
    place: Place,
    /// The rank of the surface's object.
    object: u64,
    is_entering: bool,
    filling: Filling,
}

/// What the inside of an object is drawn as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Filling {
    Solid,
    Glass,
    /// Glass that is no denser than air, such as a bubble, is left white.
    Hollow,
}

pub(super) struct Section {
    pub svg: String,
    /// Whether the plane cuts any glass, and any other solid.
    pub has_glass: bool,
    pub has_solid: bool,
}

pub(super) fn of(world: &World, view: &View) -> Section {
    let (mut dots, mut glass, mut solid) = (String::new(), String::new(), String::new());
    for axis in 0..2 {
        for step in 0..=(SIZE[1 - axis] / SPACING) as u32 {
            let crossings = crossings(world, view, axis, f64::from(step) * SPACING);
            for crossing in crossings.iter().filter(|crossing| is_visible(crossing.place)) {
                dots += &format!("M{}h0", coordinates(crossing.place));
            }
            for (index, pair) in crossings.windows(2).enumerate().filter(|_| axis == 0) {
                let stretch = format!("M{}H{:.1}", coordinates(pair[0].place), pair[1].place.x);
                match filling_after(&crossings, index) {
                    Some(Filling::Glass) => glass += &stretch,
                    Some(Filling::Solid) => solid += &stretch,
                    Some(Filling::Hollow) | None => {}
                }
            }
        }
    }
    let fill = |steps: String, color: &str| {
        format!(r#"<path d="{steps}" stroke="{color}" stroke-width="3" stroke-linecap="butt"/>"#)
    };
    let outline = format!(r#"<path d="{dots}" stroke="{OUTLINE_COLOR}" stroke-width="3"/>"#);
    let (has_glass, has_solid) = (!glass.is_empty(), !solid.is_empty());
    let svg = [fill(glass, GLASS_COLOR), fill(solid, SOLID_COLOR), outline].join("\n");
    Section { svg, has_glass, has_solid }
}

/// What fills the stretch after one crossing: the object that was entered last, among those that the
/// ray leaves at its next crossing of them. An open surface is never left, and so fills nothing.
fn filling_after(crossings: &[Crossing], index: usize) -> Option<Filling> {
    (0..=index).rev().filter(|&entry| crossings[entry].is_entering).find_map(|entry| {
        let object = crossings[entry].object;
        let exit = (entry + 1..crossings.len()).find(|&later| crossings[later].object == object)?;
        // A body of glass may be entered through an opaque inlay, such as the pip of a die.
        let filling = crossings[entry].filling.max(crossings[exit].filling);
        (exit > index && !crossings[exit].is_entering).then_some(filling)
    })
}

/// The crossings along a row (`axis` 0) or a column. The ray begins and ends a view's width outside
/// the view, so that an object which is only partly in view is still entered and left.
fn crossings(world: &World, view: &View, axis: usize, across: f64) -> Vec<Crossing> {
    let (mut start, along) = (Place::repeat(across), Place::ith(axis, 1.0));
    start[axis] = -SIZE[0];
    let origin = view.point(start);
    let ray = Ray {
        origin: narrow(origin - world.center).into(),
        direction: narrow([view.frame.x, -view.frame.y][axis]),
    };
    let geometry = &world.geometry;
    let hits = geometry.accel.all_hits(&ray, ((SIZE[axis] + 2.0 * SIZE[0]) * view.unit()) as f32);
    let place = |t: f32| start + along * f64::from(t) / view.unit();
    // If there are too many hits, those in view come first.
    let outside = hits.iter().take_while(|hit| place(hit.t)[axis] < 0.0).count();
    let skipped = outside.min(hits.len().saturating_sub(MOST_CROSSINGS));
    let crossing = |hit| {
        let point = geometry.begin_point(hit, &ray);
        Crossing {
            place: place(point.hit.t),
            object: geometry.rank(&point.hit),
            is_entering: point.face_normal.dot(&ray.direction) < 0.0,
            filling: match point.is_glass() {
                true if point.material.ior > 1.0 => Filling::Glass,
                true => Filling::Hollow,
                false => Filling::Solid,
            },
        }
    };
    hits.into_iter().skip(skipped).take(MOST_CROSSINGS).map(crossing).collect()
}
