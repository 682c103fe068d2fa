//! Converts a glTF file's camera and lights to scene keys, for when the file is rendered on its
//! own.

use super::json::{Document, Light};
use super::{item, lens::Lens, nodes::Placed};
use crate::error::Diagnostic;
use crate::import::Assets;
use crate::import::model::{Model, View};
use crate::math::{Bounds, Point64, Transform, Vector64};
use serde_json::{Map, Value, json};

/// The total intensity that the file's lights are scaled to give at the centre of the model.
const EXPOSED_LIGHT: f64 = 1.5;

pub(super) fn triple(vector: Vector64) -> Value {
    json!([vector.x, vector.y, vector.z])
}

/// The direction in which a camera or a light points: along the −z axis of its node.
pub(super) fn forward(node: &Transform) -> Vector64 {
    (node.linear * -Vector64::z()).normalize()
}

pub(super) fn add(
    model: &mut Model,
    document: &Document,
    placed: &[Option<Placed>],
    assets: &mut Assets,
) -> Result<(), Diagnostic> {
    let (mut cameras, mut lights) = (Vec::new(), Vec::new());
    for (node, placed) in document.nodes.iter().zip(placed) {
        let Some(Placed { matrix, is_visible }) = *placed else { continue };
        let Some(transform) = Transform::from_matrix(matrix) else { continue };
        if let Some(index) = node.camera {
            let camera = item(&document.cameras, index, "cameras")?;
            let name = node.name.as_ref().or(camera.name.as_ref());
            cameras.extend(Lens::of(camera).map(|lens| (index, name, lens, transform)));
        }
        if let Some(used) = node.extensions.punctual.as_ref().filter(|_| is_visible) {
            lights.push((
                item(&document.extensions.punctual.lights, used.light, "lights")?,
                transform,
            ));
        }
    }
    let bounds = model.bounds();
    cameras.sort_by_key(|camera| camera.0);
    for (number, (_, name, lens, node)) in cameras.iter().enumerate() {
        let name = name.cloned().unwrap_or_else(|| number.to_string());
        model.cameras.push((name, lens.view(node, &bounds)));
    }
    if let Some((_, _, lens, node)) = cameras.first() {
        let View { mut camera, size } = lens.view(node, &bounds);
        // Stored jobs are recognised by their scene's keys, so this one is left out where it can be.
        if !lens.may_clip(node, model) {
            camera.as_object_mut().map(|keys| keys.shift_remove("near"));
        }
        model.scene.insert("camera".into(), camera);
        model.scene.extend(size.map(|[width, height]| {
            ("image".into(), json!({"width": f64::from(width), "height": height}))
        }));
        let depths =
            bounds.corners().map(|corner| forward(node).dot(&(corner.coords - node.shift)));
        if lens.far.is_some_and(|far| depths.iter().any(|&depth| depth > far)) {
            assets.ignore("the far plane of its camera");
        }
    }
    // A light with a range r is dimmed by 1 − (d/r)⁴, which matters from d = r/2 on.
    let is_limited = |(light, node): &(&Light, Transform)| {
        let distances = bounds.corners().map(|corner| (corner.coords - node.shift).norm());
        light.range.is_some_and(|range| distances.iter().any(|&distance| distance > range / 2.0))
    };
    if lights.iter().any(is_limited) {
        assets.ignore("the range of its lights");
    }
    add_lights(&mut model.scene, &lights, &bounds);
    Ok(())
}

/// Adds the file's lights to the scene. glTF gives their intensities in candela and lux, and
/// expects the viewer to choose an exposure. So all are scaled by one factor, which keeps their
/// proportions and leaves the model neither black nor overexposed.
fn add_lights(
    scene: &mut Map<String, Value>,
    lights: &[(&Light, Transform)],
    bounds: &Bounds<f64>,
) {
    let at_model = |(light, node): &(&Light, Transform)| {
        let distance =
            (bounds.center() - Point64::from(node.shift)).norm().max(bounds.size().norm() / 4.0);
        light.intensity.max(0.0) * Vector64::from(light.color).mean()
            / if light.kind == "directional" { 1.0 } else { distance * distance }
    };
    let gain = EXPOSED_LIGHT / lights.iter().map(at_model).sum::<f64>();
    if !(gain.is_normal() && gain > 0.0) {
        return;
    }
    let written = |(light, node): &(&Light, Transform)| {
        let [inner, outer] = [light.spot.inner_cone_angle, light.spot.outer_cone_angle]
            .map(|angle| angle.to_degrees().clamp(0.0, 90.0));
        let mut keys = match light.kind.as_str() {
            "directional" => json!({"type": "directional", "direction": triple(forward(node))}),
            "spot" => {
                json!({"type": "spot", "direction": triple(forward(node)), "angle": outer, "soft_edge": (outer - inner).max(0.0)})
            }
            _ => json!({"type": "point"}),
        };
        if light.kind == "spot" && inner < outer {
            keys["falloff"] = "quadratic".into();
        }
        if light.kind != "directional" {
            (keys["position"], keys["attenuation"]) = (triple(node.shift), json!([0, 0, 1]));
        }
        (keys["color"], keys["intensity"]) = (
            json!(light.color.map(|channel| channel.max(0.0))),
            json!(light.intensity.max(0.0) * gain),
        );
        keys
    };
    scene.insert(
        "lights".into(),
        lights.iter().map(written).chain([json!({"type": "ambient", "intensity": 0.2})]).collect(),
    );
}
