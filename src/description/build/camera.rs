//! The camera. What the scene leaves out is chosen so that the objects fill the picture.

use super::Builder;
use crate::camera::{Camera, Fisheye, Panorama, Parallel, Perspective, Pose, Projection};
use crate::description::format::{self, CameraKind, FovSpan, ObliqueStyle};
use crate::description::report::JsonPath;
use crate::error::Diagnostic;
use crate::math::{Bounds, Frame, Point64, Transform, Vector64, direction_of_64, narrow};
use crate::scene::Subject;
use serde_json::{Value, json};

const DEFAULT_FOV: f64 = 40.0;
/// A panorama or a fisheye frames the objects within at most this many degrees.
const WIDEST_FRAMING: f64 = 100.0;
/// The fraction of the picture that automatically framed objects fill.
const FILL: f64 = 0.9;
/// A model on its own is framed through a longer lens, which distorts it less.
const SUBJECT_FOV: f64 = 28.0;

/// The camera, and its axes for the lights that follow it.
pub(super) struct View {
    pub camera: Camera,
    pub frame: Frame,
    /// The JSON keys that describe this camera, with every automatic choice filled in.
    pub keys: Value,
}

impl Builder<'_> {
    /// Builds the camera, which frames the subject if there is one, and else the box around `boxes`.
    /// `center` is the point that becomes the world's origin.
    pub(super) fn view(
        &mut self,
        boxes: &[Bounds<f64>],
        subject: Option<&Subject>,
        center: Point64,
    ) -> Option<View> {
        let (camera, image, place) =
            (&self.file.camera, &self.file.image, JsonPath::ROOT.key("camera"));
        self.reject_inapplicable_keys(camera, &place);
        let bounds = (subject.map(|subject| subject.bounds))
            .or_else(|| boxes.iter().copied().reduce(Bounds::union))
            .filter(|bounds| bounds.size().amax() > 0.0)
            .unwrap_or(Bounds::around(Point64::origin(), Vector64::repeat(1.0)));
        let mut target = camera.look_at.map_or(bounds.center(), Point64::from);
        let backward = match (camera.position, camera.kind) {
            (Some(position), _) => direction_of_64(Point64::from(position) - target)
                .or(camera.look_at.is_none().then(Vector64::z)),
            (None, CameraKind::Isometric) => direction_of_64(Vector64::repeat(1.0)),
            (None, CameraKind::Oblique) => Some(Vector64::z()),
            (None, _) => direction_of_64(
                Frame::with_y(direction_of_64(camera.up.into()).unwrap_or(Vector64::y()))
                    .vector(0.4, 0.3, 1.0),
            ),
        };
        let backward = backward.or_else(|| {
            self.fail(
                &place.key("look_at"),
                "the camera looks at its own position",
                "move one of the two",
            )
        })?;
        let frame = self.upright(backward, &place.key("up"))?;

        let aspect = f64::from(image.width) / f64::from(image.height);
        let fov = camera.fov.unwrap_or(match camera.kind {
            CameraKind::Panorama | CameraKind::Fisheye => 180.0,
            _ if subject.is_some() && camera.position.is_none() => SUBJECT_FOV,
            _ => DEFAULT_FOV,
        });
        let box_corners = bounds.corners();
        let points = subject.map_or(&box_corners[..], |subject| &subject.points);
        if subject.is_some()
            && (camera.position, camera.look_at, camera.orbit) == (None, None, None)
        {
            let is_perspective = camera.kind == CameraKind::Perspective && fov < 180.0;
            let slope = if is_perspective { FILL * (fov / 2.0).to_radians().tan() } else { 0.0 };
            target += centering(
                points.iter().map(|point| point - target),
                frame,
                [slope * aspect, slope],
            );
        }

        // Find the points in the camera's frame, relative to the target. An orbiting camera must fit
        // them from every side. `reach` divides x by the aspect ratio.
        let turn = |degrees: f64| {
            Transform::rotation(camera.up.into(), degrees)
                .unwrap_or_else(Transform::identity)
                .linear
        };
        let sides = (0..if camera.orbit.is_some() { 36 } else { 1 })
            .map(|side| turn(10.0 * f64::from(side)));
        let corners = Vec::from_iter(sides.flat_map(|side| {
            points.iter().map(move |point| frame.coordinates(side * (point - target)))
        }));
        let reach = |x: f64, y: f64| (x.abs() / aspect).max(y.abs()) / FILL;
        let given_distance =
            camera.position.map(|position| (Point64::from(position) - target).norm());
        // This is the distance from which all corners lie within a view that rises at this slope.
        let fitting_distance = |slope: f64| {
            let nearest = 0.05 * bounds.size().amax();
            let each = corners.iter().map(|c| c.z + (reach(c.x, c.y) / slope).max(nearest));
            each.fold(nearest, f64::max)
        };
        let (distance, projection) = if let Some(projection) = curved(camera.kind, fov, aspect) {
            let slope = (fov.min(WIDEST_FRAMING) / 2.0).to_radians().tan();
            (given_distance.unwrap_or_else(|| fitting_distance(slope)), projection)
        } else if camera.kind == CameraKind::Perspective {
            if fov >= 180.0 {
                let wide = format!("`fov` is {fov}, but must be less than 180");
                return self.fail(&place.key("fov"), wide, "a `fisheye` camera can see more");
            }
            let rows = f64::from(image.height);
            let stretch = if camera.fov_spans == Some(FovSpan::Centers) {
                rows / (rows - 1.0).max(1.0)
            } else {
                1.0
            };
            let slope = (fov / 2.0).to_radians().tan() * stretch;
            let distance = given_distance.unwrap_or_else(|| fitting_distance(slope));
            self.check_fov(given_distance.map(|distance| 2.0 * slope * distance), boxes);
            let lens_radius = camera.aperture.map_or(0.0, |aperture| aperture.0 / 2.0) as f32;
            // A camera exactly at the centre of the objects has a distance of 0, which cannot be
            // the focus.
            let usual_focus = if distance > 0.0 { distance } else { bounds.size().amax() / 2.0 };
            let focus = camera.focus.map_or(usual_focus, |focus| focus.0).max(1e-15) as f32;
            (
                distance,
                Projection::Perspective(Perspective {
                    height: 2.0 * slope as f32,
                    lens_radius,
                    focus,
                }),
            )
        } else {
            let [right, up] = recession(camera);
            let fitted = corners
                .iter()
                .map(|c| 2.0 * reach(c.x - c.z * right, c.y - c.z * up))
                .fold(0.0, f64::max);
            let height = camera.height.map_or(fitted, |height| height.0);
            // Stand far enough back that the rays of the lowest row still start above a floor.
            let distance = given_distance.unwrap_or_else(|| {
                corners.iter().map(|c| c.z).fold(0.0, f64::max) + 3.0 * height.max(fitted)
            });
            (
                distance,
                Projection::Parallel(Parallel {
                    height: height as f32,
                    recession: [right as f32, up as f32],
                    distance: distance as f32,
                }),
            )
        };
        let orbit = turn(camera.orbit.unwrap_or(0.0));
        let frame = Frame { x: orbit * frame.x, y: orbit * frame.y, z: orbit * frame.z };
        let given = camera.position.filter(|_| camera.orbit.is_none());
        let position = given.map_or(target + frame.z * distance, Point64::from);

        let mut keys = self.top.json["camera"].clone();
        keys.as_object_mut().map(|keys| keys.shift_remove("orbit"));
        keys["position"] = json!(<[f64; 3]>::from(position));
        keys["look_at"] =
            json!(<[f64; 3]>::from(if distance > 0.0 { target } else { position - frame.z }));
        match projection {
            Projection::Perspective(_) | Projection::Fisheye(_) => keys["fov"] = fov.into(),
            Projection::Panorama(_) => {}
            Projection::Parallel(parallel) => keys["height"] = parallel.height.into(),
        }
        if camera.kind == CameraKind::Isometric {
            keys["type"] = "orthographic".into();
        }
        let pose = Pose::new(narrow(position - center).into(), frame);
        let near = camera.near.map_or(0.0, |near| near.0 as f32);
        Some(View { camera: Camera { pose, projection, near }, frame, keys })
    }

    /// Warns of a field of view that would be usual in radians. A long lens is meant, however, if
    /// the camera is so far away that a typical object fits into `view_height`.
    fn check_fov(&mut self, view_height: Option<f64>, boxes: &[Bounds<f64>]) {
        let Some(fov) = self.file.camera.fov.filter(|fov| (0.1..=2.7).contains(fov)) else {
            return;
        };
        // The lower median size is not that of a ground, even under a single object.
        let mut sizes = Vec::from_iter(boxes.iter().map(|bounds| bounds.size().amax()));
        sizes.sort_by(f64::total_cmp);
        let typical = sizes.get(sizes.len().saturating_sub(1) / 2);
        if view_height.zip(typical).is_none_or(|(height, size)| height < 0.75 * size) {
            let narrow = Diagnostic::warning(format!(
                "`fov` is {fov}, which looks like radians, but it is in degrees"
            ));
            let hint = format!("{fov} radians are {:.0} degrees", fov.to_degrees());
            self.report.add(&JsonPath::ROOT.key("camera").key("fov"), narrow.with_hint(hint));
        }
    }

    /// The camera's frame: its z is `backward`, and its y is as close as possible to `up`.
    fn upright(&mut self, backward: Vector64, place: &JsonPath) -> Option<Frame> {
        let right = self.direction(self.file.camera.up, place)?.cross(&backward);
        if right.norm() < 1e-9 {
            let parallel = Diagnostic::warning(
                "the camera looks along `up`, which leaves open how the picture is turned",
            );
            self.report.add(
                place,
                parallel.hint("give an `up` across the view, such as [0, 0, -1] from above"),
            );
            return Some(Frame::facing(backward));
        }
        Some(Frame { x: right.normalize(), y: backward.cross(&right.normalize()), z: backward })
    }

    fn reject_inapplicable_keys(&mut self, camera: &format::Camera, place: &JsonPath) {
        let (is_perspective, is_oblique) =
            (camera.kind == CameraKind::Perspective, camera.kind == CameraKind::Oblique);
        let has_fov = is_perspective || camera.kind == CameraKind::Fisheye;
        let is_parallel = !has_fov && camera.kind != CameraKind::Panorama;
        let instead = match camera.kind {
            CameraKind::Perspective => "a perspective camera has `fov`",
            CameraKind::Fisheye => "a fisheye has `fov`",
            CameraKind::Panorama => "a panorama sees all directions",
            _ => "a parallel projection has `height`",
        };
        let keys = [
            ("fov", camera.fov.is_some(), has_fov, instead),
            ("fov_spans", camera.fov_spans.is_some(), is_perspective, "it is for `perspective`"),
            ("aperture", camera.aperture.is_some(), is_perspective, "it is for `perspective`"),
            ("focus", camera.focus.is_some(), is_perspective, "it is for `perspective`"),
            ("height", camera.height.is_some(), is_parallel, instead),
            ("style", camera.style.is_some(), is_oblique, "it is for `oblique`"),
            ("angle", camera.angle.is_some(), is_oblique, "it is for `oblique`"),
            (
                "position",
                camera.position.is_some(),
                camera.kind != CameraKind::Isometric,
                "`orthographic` can look from anywhere",
            ),
        ];
        for (key, _, _, hint) in
            keys.into_iter().filter(|&(_, is_given, applies, _)| is_given && !applies)
        {
            self.report.add_at_key(
                &place.key(key),
                Diagnostic::error(format!("this type of camera has no `{key}`")).hint(hint),
            );
        }
    }
}

/// The shift across the view that leaves some points the same margin on either side, in a view whose
/// edges spread at these slopes along x and y. It lies halfway between the two edges that just touch
/// the points.
fn centering(
    points: impl Iterator<Item = Vector64> + Clone,
    frame: Frame,
    slopes: [f64; 2],
) -> Vector64 {
    let edge = |outward: Vector64, slope: f64| {
        points.clone().map(|point| point.dot(&(outward + frame.z * slope))).fold(f64::MIN, f64::max)
    };
    let shift = |axis: Vector64, slope| axis * (edge(axis, slope) - edge(-axis, slope)) / 2.0;
    shift(frame.x, slopes[0]) + shift(frame.y, slopes[1])
}

/// The projection of a camera that bends straight lines, or `None` for any other.
fn curved(kind: CameraKind, fov: f64, aspect: f64) -> Option<Projection> {
    match kind {
        CameraKind::Panorama => Some(Projection::Panorama(Panorama { aspect: aspect as f32 })),
        CameraKind::Fisheye => Some(Projection::Fisheye(Fisheye { fov: fov.to_radians() as f32 })),
        _ => None,
    }
}

/// How far right and up an oblique projection shifts a point for each unit of depth.
fn recession(camera: &format::Camera) -> [f64; 2] {
    let length = match (camera.kind, camera.style) {
        (CameraKind::Oblique, Some(ObliqueStyle::Cabinet)) => 0.5,
        (CameraKind::Oblique, _) => 1.0,
        _ => 0.0,
    };
    let (sin, cos) = camera.angle.unwrap_or(45.0).to_radians().sin_cos();
    [length * cos, length * sin]
}
