//! The shapes that are given by curves or by a formula: `lathe`, `prism`, `bezier` and `implicit`.

use super::{Builder, object::Written};
use crate::description::format::{self, Triple};
use crate::description::reader::Unread;
use crate::description::report::JsonPath;
use crate::error::Diagnostic;
use crate::formula::{Formula, Mistake};
use crate::import::{self, Model};
use crate::limits;
use crate::math::{Bounds, Vector64, spline::Point2};
use crate::scene::{GroupId, MaterialId};
use crate::shape::bezier::{self, BezierPatch};
use crate::shape::prism::{self, Fault};
use crate::shape::{implicit::Implicit, lathe::Lathe, mesh::Mesh};
use std::path::Path;
use std::sync::Arc;

impl Builder<'_> {
    /// `place` is that of the profile.
    pub(super) fn lathe(
        &mut self,
        profile: &[[f64; 2]],
        is_smooth: bool,
        place: &JsonPath,
    ) -> Option<Lathe> {
        // A script that computes a pole as r·sin π misses the axis by a rounding error, to either
        // side.
        let on_axis = 1e-12 * profile.iter().map(|point| point[0]).fold(0.0, f64::max);
        if let Some(index) = profile.iter().position(|point| point[0] < -on_axis) {
            let negative = format!("the radius is {}, but must be at least 0", profile[index][0]);
            return self.fail(&place.index(index).index(0), negative, "each point is [r, y]");
        }
        let point = |&[r, y]: &[f64; 2]| Point2::new(if r > on_axis { r } else { 0.0 }, y);
        let mut points = Vec::from_iter(profile.iter().map(point));
        close_if_nearly_closed(&mut points);
        Lathe::new(&points, is_smooth).or_else(|| {
            self.fail(
                place,
                "the profile sweeps out no area",
                "it needs two points that differ, and not both on the axis",
            )
        })
    }

    pub(super) fn prism(&mut self, keys: &format::Prism, place: &JsonPath) -> Option<Mesh> {
        let contour = |points: &Vec<[f64; 2]>| {
            let mut points = Vec::from_iter(points.iter().map(|&point| Point2::from(point)));
            close_if_nearly_closed(&mut points);
            points
        };
        let contours = Vec::from_iter([&keys.outline].into_iter().chain(&keys.holes).map(contour));
        let (outline, holes) = (place.key("outline"), place.key("holes"));
        if contours.iter().map(Vec::len).sum::<usize>() > limits::CURVE_POINTS {
            return self.fail(
                &holes,
                format!("the prism has more than {} points", limits::CURVE_POINTS),
                "",
            );
        }
        let fault = match prism::mesh(&contours, keys.height.0, keys.smooth) {
            Ok(mesh) => return Some(mesh),
            Err(fault) => fault,
        };
        let (Fault::TooFewPoints { contour }
        | Fault::Crosses { contour, .. }
        | Fault::Astray { contour }) = fault;
        let (own, noun) =
            contour.checked_sub(1).map_or((outline, "outline"), |hole| (holes.index(hole), "hole"));
        match fault {
            Fault::TooFewPoints { .. } => {
                self.fail(&own, format!("the {noun} needs three points that differ"), "")
            }
            Fault::Crosses { near, .. } => {
                let what =
                    if contour == 0 { "itself" } else { "itself, the outline or another hole" };
                let hint = match keys.smooth {
                    true => {
                        "a smooth curve swings out beyond its points; give a point twice for a corner"
                    }
                    false => {
                        "list the points in order around it; to cut across an edge, use a `difference`"
                    }
                };
                self.fail(
                    &own,
                    format!("the {noun} crosses or touches {what}, on its side from {near:.4?}"),
                    hint,
                )
            }
            Fault::Astray { .. } => {
                self.fail(&own, "the hole lies outside the outline, or inside another hole", "")
            }
        }
    }

    /// Builds the group that a `bezier` object places. Like a mesh, it is a model.
    pub(super) fn bezier(
        &mut self,
        (keys, written): (&format::Bezier, &Written),
        displacing: Option<MaterialId>,
        place: &JsonPath,
    ) -> Option<GroupId> {
        let as_mesh = format::Mesh {
            pbr: None,
            file: keys.file.clone(),
            up: keys.up,
            fit: keys.fit,
            ..Default::default()
        };
        match (&keys.file, &keys.patches) {
            (Some(name), None) if import::extension(Path::new(name)) == "bpt" => {
                self.model((&as_mesh, written), false, displacing, place)
            }
            (Some(_), None) => self.fail(
                &place.key("file"),
                "patches come from a file that ends in .bpt",
                "other models are of the type `mesh`",
            ),
            (None, Some(_)) => {
                let known = self.cache.meshes.get(written.shape_key);
                let made = || {
                    Some(Arc::new(
                        Model::of(self.patches(&written.unread, place)?)
                            .prepare(&Default::default()),
                    ))
                };
                let model = known.or_else(made)?;
                let model = self.cache.meshes.put(written.shape_key, model);
                self.place_model(&model, &as_mesh, &[], false, displacing, place)
            }
            // A key may have been given but removed by validation, which has then reported it.
            (None, None) if self.report.has_finding_within(place) => None,
            _ => self.fail(place, "a bezier needs either a `file` or `patches`", ""),
        }
    }

    fn patches(&mut self, lists: &[Unread], place: &JsonPath) -> Option<Mesh> {
        let patches = self.read_list::<[Triple; 16]>(lists, "patches", place)?;
        let patch = |points: &[Triple; 16]| BezierPatch::new(&points.map(Vector64::from), 4);
        let mesh = bezier::mesh(&Vec::from_iter(patches.iter().map(patch)));
        if mesh.triangles.is_empty() {
            self.report
                .add_at_key(&place.key("patches"), Diagnostic::warning("no patch has an area"));
        }
        Some(mesh)
    }

    pub(super) fn implicit(
        &mut self,
        text: &str,
        bounds: Bounds<f64>,
        place: &JsonPath,
    ) -> Option<Implicit> {
        let formula = Formula::parse(text).map_err(|Mistake { span, message, hint }| {
            let mistake = Diagnostic::error(message).with_hint(hint);
            self.report.add_within_text(&place.key("formula"), (text, span), mistake);
        });
        if bounds.size().min() == 0.0 {
            return self.fail(place, "the box from `min` to `max` has a side of length 0", "");
        }
        Implicit::new(formula.ok()?, bounds).or_else(|| {
            let empty = Diagnostic::warning(
                "the formula is nowhere below 0 between `min` and `max`, so there is no solid",
            );
            self.report.add(
                &place.key("formula"),
                empty.hint("for a thin sheet where f is 0, write abs(f) - 0.01"),
            );
            None
        })
    }
}

/// Makes the last point equal to the first if only rounding parts them, as when a script has gone
/// once around a circle.
fn close_if_nearly_closed(points: &mut [Point2]) {
    let size = points.iter().map(|point| point.amax()).fold(0.0, f64::max);
    if let [first, .., last] = points
        && (*last - *first).amax() <= 1e-12 * size
    {
        *last = *first;
    }
}
