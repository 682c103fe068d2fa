//! Converts a glTF file's camera and lights to scene keys, for when the file is rendered on its
//! own.

use super::json::{Camera, Light};
use crate::math::{Bounds, Point64, Transform, Vector64};
use serde_json::{Map, Value, json};

/// The total intensity that the file's lights are scaled to give at the centre of the model.
const EXPOSED_LIGHT: f64 = 1.5;

fn triple(vector: Vector64) -> Value {
    json!([vector.x, vector.y, vector.z])
}

/// The direction in which a camera or a light points: along the −z axis of its node.
fn forward(node: &Transform) -> Vector64 {
    (node.linear * -Vector64::z()).normalize()
}

pub(super) fn add_camera(
    scene: &mut Map<String, Value>,
    camera: &Camera,
    node: &Transform,
    bounds: &Bounds<f64>,
) {
    let (mut keys, aspect) = match (&camera.perspective, &camera.orthographic) {
        (Some(lens), _) => (json!({"fov": lens.yfov.to_degrees()}), lens.aspect_ratio),
        (_, Some(view)) => (
            json!({"type": "orthographic", "height": 2.0 * view.ymag.abs()}),
            Some((view.xmag / view.ymag).abs()),
        ),
        (None, None) => return,
    };
    let distance = (bounds.center() - Point64::from(node.shift)).norm();
    keys["position"] = triple(node.shift);
    keys["look_at"] =
        triple(node.shift + forward(node) * if distance.is_normal() { distance } else { 1.0 });
    keys["up"] = triple((node.linear * Vector64::y()).normalize());
    scene.insert("camera".into(), keys);
    if let Some(aspect) = aspect.filter(|aspect| (0.1..10.0).contains(aspect)) {
        scene.insert("image".into(), json!({"width": (600.0 * aspect).round(), "height": 600}));
    }
}

/// Adds the file's lights to the scene. glTF gives their intensities in candela and lux, and
/// expects the viewer to choose an exposure. So all are scaled by one factor, which keeps their
/// proportions and leaves the model neither black nor overexposed.
pub(super) fn add_lights(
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
