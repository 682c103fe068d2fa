//! The rays of an explanation, drawn over the scene as it looks from the side.

mod backdrop;

use super::Explanation;
use super::text::words::{located as object, rgb};
use super::tree::Node;
use crate::camera::{Camera, Parallel, Pose, Projection};
use crate::error::Error;
use crate::math::{Bounds, Frame, Point64, Vector64, direction_of_64, narrow, widen};
use crate::output::escaped;
use std::fmt::Write;

const SIZE: [f64; 2] = [900.0, 600.0];
const COLORS: [(&str, &str); 6] = [
    ("eye", "#111111"),
    ("reflected", "#0060c0"),
    ("refracted", "#008850"),
    ("continued", "#8040b0"),
    ("to a light", "#d88400"),
    ("blocked", "#d01030"),
];

struct Stroke {
    kind: &'static str,
    ends: [Point64; 2],
    /// Whether the ray ends on a surface. The view is framed to include such ends.
    lands: bool,
    weight: f32,
    title: String,
}

/// Appends the strokes for a ray, its shadow rays and its descendants. `reach` is the length to
/// draw for a ray that hits nothing.
fn strokes(node: &Node, reach: f64, all: &mut Vec<Stroke>) {
    let along = |from: [f64; 3], direction: [f32; 3], length: f64| {
        [from.into(), Point64::from(from) + widen(direction.into()) * length]
    };
    let (weight, end) = (node.weight.into_iter().fold(0.0, f32::max), node.hit.as_ref());
    let seen = end.map_or("the background".to_owned(), |hit| object(&hit.object));
    let title = format!("{} ray of weight {}, to {seen}", node.kind, rgb(node.weight.into()));
    all.push(Stroke {
        kind: node.kind,
        ends: along(node.origin, node.direction, end.map_or(reach, |hit| hit.t.into())),
        lands: end.is_some(),
        weight,
        title,
    });
    let of_hit = end.map(|hit| (hit.position, &hit.lights));
    let lit = of_hit.or(node.floor.as_ref().map(|floor| (floor.position, &floor.lights)));
    for (position, light_sample) in lit
        .into_iter()
        .flat_map(|(position, lights)| {
            lights.iter().map(move |light_sample| (position, light_sample))
        })
        .filter(|(_, light_sample)| light_sample.tested.is_some())
    {
        let (kind, length, title) = match &light_sample.blocked_by {
            Some(blocker) => (
                "blocked",
                blocker.distance.into(),
                format!("light {}, blocked by {}", light_sample.light, object(&blocker.object)),
            ),
            None => (
                "to a light",
                f64::from(light_sample.distance).min(reach),
                format!("light {}", light_sample.light),
            ),
        };
        all.push(Stroke {
            kind,
            ends: along(position, light_sample.to_light, length),
            lands: false,
            weight: weight / 2.0,
            title,
        });
    }
    node.children.iter().for_each(|child| strokes(child, reach, all));
}

impl Explanation {
    /// The rays as an SVG drawing, over a parallel view of the scene from the camera's right. Rays
    /// of greater weight are thicker, and each has a title that says what it hit. The view of a
    /// costly scene is simplified, so that it takes a few seconds at most.
    ///
    /// # Errors
    ///
    /// If there is no memory for that view.
    pub fn to_svg(&self) -> Result<String, Error> {
        let (tree, pose) = (&self.report.tree, self.scene.world.camera.pose);
        let bounds = self
            .scene
            .summary()
            .bounds
            .map(|[min, max]| (Point64::from(max) - Point64::from(min)).norm());
        let distance = tree.hit.as_ref().map_or(bounds.unwrap_or(1.0), |hit| hit.t.into());
        let mut all = Vec::new();
        strokes(tree, 3.0 * distance, &mut all);

        let (right, up, forward) = (widen(pose.right), widen(pose.up), widen(pose.forward));
        let backward = direction_of_64(right + up * 0.3 - forward * 0.35).unwrap_or(right);
        let across = up.cross(&backward).normalize();
        let frame = Frame { x: across, y: backward.cross(&across), z: backward };
        // Frame the view around the eye and the hits, leaving out any hit that is very far away.
        let eye = Point64::from(tree.origin);
        let ends = all
            .iter()
            .filter(|stroke| stroke.lands)
            .map(|stroke| stroke.ends[1])
            .filter(|end| (end - eye).norm() <= 3.0 * distance);
        let first = eye + widen(tree.direction.into()) * distance;
        let held =
            Bounds::of(ends.chain([eye, first]).map(|point| frame.coordinates(point - eye).into()));
        let height = 1.4 * held.size().y.max(held.size().x * SIZE[1] / SIZE[0]);
        let middle = eye + frame.vector(held.center().x, held.center().y, held.center().z);
        let on_page = |point: Point64| {
            let offset: Vector64 = frame.coordinates(point - middle) * SIZE[1] / height;
            format!("{:.1} {:.1}", SIZE[0] / 2.0 + offset.x, SIZE[1] / 2.0 - offset.y)
        };

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {1}\" font-family=\"sans-serif\" font-size=\"15\" stroke-linecap=\"round\">\n\
             <rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n<image width=\"{0}\" height=\"{1}\" opacity=\"0.45\" href=\"{2}\"/>\n",
            SIZE[0],
            SIZE[1],
            self.backdrop(middle, frame, height)?
        );
        let color = |kind: &str| {
            COLORS.iter().find(|(known, _)| *known == kind).map_or("black", |entry| entry.1)
        };
        for Stroke { kind, ends: [from, to], lands, weight, title } in all.iter().rev() {
            let (color, width, to) =
                (color(kind), 0.6 + 2.4 * weight.min(1.0).sqrt(), on_page(*to));
            let dashes = if ["blocked", "to a light"].contains(kind) { "2 5" } else { "none" };
            let dot = if *lands {
                format!(r#"<path d="M{to}h0" stroke-width="{:.1}"/>"#, 3.0 * width)
            } else {
                String::new()
            };
            let line = format!(
                r#"<path d="M{}L{to}" stroke-width="{width:.1}" stroke-dasharray="{dashes}"/>"#,
                on_page(*from)
            );
            let _ = writeln!(
                svg,
                r#"<g stroke="{color}"><title>{}</title>{line}{dot}</g>"#,
                escaped(title)
            );
        }
        let _ = writeln!(
            svg,
            r#"<path d="M{}h0" stroke="black" stroke-width="14"><title>the eye</title></path>"#,
            on_page(eye)
        );
        for (row, (kind, color)) in COLORS
            .iter()
            .filter(|(kind, _)| all.iter().any(|stroke| stroke.kind == *kind))
            .enumerate()
        {
            let _ = writeln!(
                svg,
                r#"<text x="14" y="{}" fill="{color}" font-weight="bold">{kind}</text>"#,
                24 + 20 * row
            );
        }
        Ok(svg + "</svg>\n")
    }

    fn backdrop(&self, middle: Point64, frame: Frame, height: f64) -> Result<String, Error> {
        let position = narrow(middle + frame.z * (2.0 * height) - self.scene.world.center).into();
        let projection = Projection::Parallel(Parallel {
            height: height as f32,
            recession: [0.0; 2],
            distance: 1.0,
        });
        let camera = Camera { pose: Pose::new(position, frame), projection, near: 0.0 };
        Ok(backdrop::render(&self.scene, camera, SIZE.map(|side| side as u32))?.data_url())
    }
}
