//! The parallel views in which the rays are drawn.

use crate::camera::Pose;
use crate::explain::tree::Node;
use crate::math::{Bounds, Frame, Point64, Vector64, direction_of_64, widen};

/// A place in a view, in SVG units from its top left corner.
pub(super) type Place = nalgebra::Vector2<f64>;

/// The width and the height of a view, in SVG units.
pub(super) const SIZE: [f64; 2] = [900.0, 600.0];

#[derive(Clone, Copy)]
pub(super) struct View {
    /// The point of the scene that is in the middle.
    pub middle: Point64,
    /// Its x runs to the right, its y up, and its z towards the reader.
    pub frame: Frame,
    /// The height of the view in the scene's units.
    pub height: f64,
}

impl View {
    /// A view from the camera's right and a little above, which holds the hits, and the `others` or
    /// else the eye. `distance` is the length of the eye ray.
    pub fn from_side(tree: &Node, pose: &Pose, distance: f64, others: &[Point64]) -> Self {
        let (right, up) = (widen(pose.right), upward(pose));
        let forward = up.cross(&right);
        let backward = direction_of_64(right + up * 0.3 - forward * 0.35).unwrap_or(right);
        let across = up.cross(&backward).normalize();
        let frame = Frame { x: across, y: backward.cross(&across), z: backward };
        let mut points = nearby_hits(tree, distance, 3.0);
        points.extend(others);
        if others.is_empty() {
            // The object that is hit lies beyond its hit, and needs room there.
            let beyond = points[0] + widen(tree.direction.into()) * 0.2 * distance;
            points.extend([tree.origin.into(), beyond]);
        }
        Self::around(&points, frame, if others.is_empty() { 1.4 } else { 1.1 }, 0.0)
    }

    /// A view of the plane of incidence: the plane that holds the eye ray and the normal at its hit.
    /// The reflected and the refracted ray lie in it, and so do all the rays within one sphere.
    pub fn of_plane(tree: &Node, pose: &Pose, distance: f64) -> Self {
        let (along, up) = (widen(tree.direction.into()), upward(pose));
        // A ray that comes in along the normal lies in many such planes. The first direction that
        // differs from its own then decides.
        let rays = tree.rays();
        let normals = rays.iter().filter_map(|ray| Some(widen(ray.hit.as_ref()?.normal.into())));
        let mut crossed = normals.chain([up, widen(pose.right)]).map(|other| along.cross(&other));
        let z = crossed.find(|z| z.norm() > 1e-3).map_or(Vector64::z(), |z| z.normalize());
        // What is up in the scene stays up on the page, unless the plane is nearly level.
        let upright = up - z * up.dot(&z);
        let y = if upright.norm() > 0.3 { upright.normalize() } else { z.cross(&along) };
        // The plane is seen from the side on which the eye ray runs to the right.
        let z = if y.cross(&z).dot(&along) < 0.0 { -z } else { z };
        let frame = Frame { x: y.cross(&z), y, z };

        let view = Self::around(&nearby_hits(tree, distance, 1.0), frame, 1.7, 0.65 * distance);
        let off_plane = (view.middle - Point64::from(tree.origin)).dot(&z);
        Self { middle: view.middle - z * off_plane, ..view }
    }

    /// The view that holds these points, of which there is at least one, with room to spare.
    fn around(points: &[Point64], frame: Frame, room: f64, least_height: f64) -> Self {
        let held =
            Bounds::of(points.iter().map(|point| frame.coordinates(point - points[0]).into()));
        let (center, size) = (held.center(), held.size());
        let height = (room * size.y.max(size.x * SIZE[1] / SIZE[0])).max(least_height);
        let middle = points[0] + frame.vector(center.x, center.y, center.z);
        Self { middle, frame, height: height.max(1e-30) }
    }

    /// The length in the scene of one SVG unit.
    pub fn unit(&self) -> f64 {
        self.height / SIZE[1]
    }

    pub fn place(&self, point: Point64) -> Place {
        let offset = self.frame.coordinates(point - self.middle) / self.unit();
        Place::new(SIZE[0] / 2.0 + offset.x, SIZE[1] / 2.0 - offset.y)
    }

    /// The point that is drawn at a place, in the plane through the view's middle.
    pub fn point(&self, place: Place) -> Point64 {
        let [x, y] = [place.x - SIZE[0] / 2.0, SIZE[1] / 2.0 - place.y];
        self.middle + self.frame.vector(x, y, 0.0) * self.unit()
    }

    /// Whether a point lies in the plane through the view's middle, as far as the eye can tell.
    pub fn is_in_plane(&self, point: Point64) -> bool {
        (point - self.middle).dot(&self.frame.z).abs() < 2.0 * self.unit()
    }
}

pub(super) fn is_visible(place: Place) -> bool {
    (0.0..SIZE[0]).contains(&place.x) && (0.0..SIZE[1]).contains(&place.y)
}

/// The direction that is up in the scene. The camera's own leans with it when it looks down, but a
/// camera that is not rolled has its right perpendicular to the axis that is meant.
fn upward(pose: &Pose) -> Vector64 {
    let (right, up) = (widen(pose.right), widen(pose.up));
    let axes = [1, 2, 0].map(|axis| Vector64::ith(axis, up[axis].signum()));
    axes.into_iter().find(|axis| axis.dot(&right).abs() < 1e-3 && axis.dot(&up) > 0.3).unwrap_or(up)
}

/// The points that a view must hold: the end of the eye ray, and the hits within `reach` eye rays'
/// lengths of it. A hit near the horizon would shrink all else to a dot, and the hit of a faint ray
/// is not worth widening the view for.
fn nearby_hits(tree: &Node, distance: f64, reach: f64) -> Vec<Point64> {
    let first = Point64::from(tree.origin) + widen(tree.direction.into()) * distance;
    let within = |least_weight: f32, radius: f64| {
        let rays = tree
            .rays()
            .into_iter()
            .filter(move |ray| ray.weight.iter().any(|own| *own > least_weight));
        let hits = rays.filter_map(|ray| Some(Point64::from(ray.hit.as_ref()?.position)));
        hits.filter(move |hit| (hit - first).norm() <= radius)
    };
    let radius = within(0.05, reach * distance).map(|hit| (hit - first).norm()).fold(0.0, f64::max);
    [first].into_iter().chain(within(0.0, radius)).collect()
}
