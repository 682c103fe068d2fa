//! Rendering one arrangement at several tilts, scales and places, by both tracers.

use crate::support::*;
use nalgebra::{Rotation3, Unit, Vector3};

/// A rotation, then a scaling, then a shift, of a whole scene.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    axis: [f64; 3],
    degrees: f64,
    scale: f64,
    shift: f64,
}

pub const POSES: [Pose; 6] = [
    Pose { axis: [0.0, 1.0, 0.0], degrees: 0.0, scale: 1.0, shift: 0.0 },
    Pose { axis: [1.0, 2.0, 0.0], degrees: 25.0, scale: 1.0, shift: 0.0 },
    Pose { axis: [3.0, -1.0, 2.0], degrees: 140.0, scale: 1e-4, shift: 0.0 },
    Pose { axis: [-1.0, 1.0, 5.0], degrees: 73.0, scale: 1e6, shift: 0.0 },
    Pose { axis: [1.0, 0.0, 0.0], degrees: 0.01, scale: 1.0, shift: 1e6 },
    Pose { axis: [2.0, 3.0, -1.0], degrees: 200.0, scale: 37.0, shift: -411.0 },
];

impl Pose {
    /// The same scene in this pose. It keeps its picture, if its lights do not fade with distance.
    pub fn applied(&self, scene: &Value) -> Value {
        let mut scene = scene.clone();
        let rotation = json!({"axis": self.axis, "degrees": self.degrees});
        let transform =
            json!([{"rotate": rotation}, {"scale": self.scale}, {"translate": ([self.shift; 3])}]);
        scene["objects"] =
            json!([{"type": "group", "transform": transform, "objects": scene["objects"]}]);
        if scene["camera"]["up"].is_null() {
            scene["camera"]["up"] = json!([0, 1, 0]);
        }
        self.move_keys(&mut scene["camera"]);
        scene["lights"].as_array_mut().unwrap().iter_mut().for_each(|light| self.move_keys(light));
        self.scale_absorption(&mut scene);
        scene
    }

    fn move_keys(&self, camera_or_light: &mut Value) {
        let axis = Unit::new_normalize(Vector3::from(self.axis));
        let rotation = Rotation3::from_axis_angle(&axis, self.degrees.to_radians());
        for (key, value) in camera_or_light.as_object_mut().unwrap() {
            let turned = || rotation * Vector3::from_fn(|k, _| value[k].as_f64().unwrap());
            *value = match key.as_str() {
                "position" | "look_at" => {
                    json!((turned() * self.scale).add_scalar(self.shift).as_slice())
                }
                "up" | "direction" => json!(turned().as_slice()),
                "height" | "aperture" | "radius" => json!(value.as_f64().unwrap() * self.scale),
                _ => continue,
            };
        }
    }

    fn scale_absorption(&self, value: &mut Value) {
        if let Some(absorption) = value.get_mut("absorption") {
            *absorption = json!(absorption.as_f64().unwrap() / self.scale);
        }
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.scale_absorption(item)),
            Value::Object(keys) => keys.values_mut().for_each(|item| self.scale_absorption(item)),
            _ => {}
        }
    }
}

/// The scene's picture in each pose and by each tracer, with a label that says which it is.
pub fn pictures(scene: &Value) -> Vec<(String, Image)> {
    let by_both = |pose: Pose| {
        let built = build(pose.applied(scene));
        [Tracer::Fast, Tracer::Reference].map(|tracer| {
            let image = Renderer::new(&built.with_tracer(tracer)).render().unwrap().image;
            (format!("{tracer:?} in {pose:?}"), image)
        })
    };
    POSES.into_iter().flat_map(by_both).collect()
}

/// The same scene with its objects in the opposite order.
pub fn reversed(scene: &Value) -> Value {
    let mut scene = scene.clone();
    scene["objects"].as_array_mut().unwrap().reverse();
    scene
}

/// Asserts that every pixel has this colour, in every pose and by both tracers.
#[track_caller]
pub fn assert_all_pixels(scene: &Value, expected: [f32; 3]) {
    for (label, image) in pictures(scene) {
        let is_wrong = |pixel: &&[f32; 4]| !(0..3).all(|k| (pixel[k] - expected[k]).abs() < 5e-4);
        let wrong = Vec::from_iter(image.pixels().iter().filter(is_wrong));
        assert!(
            wrong.is_empty(),
            "{} pixels such as {:?}, not {expected:?}: {label} of {scene}",
            wrong.len(),
            wrong[0]
        );
    }
}

/// Asserts that every pixel is this grey, also with the objects in the opposite order.
#[track_caller]
pub fn assert_always(scene: &Value, expected: f32) {
    assert_all_pixels(scene, [expected; 3]);
    assert_all_pixels(&reversed(scene), [expected; 3]);
}

/// A view down −z from z = 10, of the square from −0.4 to 0.4, under a light from the same side.
pub fn from_above(objects: Value) -> Value {
    let camera = json!({"type": "orthographic", "position": [0, 0, 10], "look_at": [0, 0, 0], "height": 0.8});
    head_on(9, json!({"objects": objects, "camera": camera, "max_depth": 16}))
}

/// A box that reaches `reach` to each side in x and y, and from z = `bottom` to z = `top`.
pub fn block(reach: f64, [bottom, top]: [f64; 2], material: Value) -> Value {
    json!({"type": "box", "min": [-reach, -reach, bottom], "max": [reach, reach, top], "material": material})
}

/// Perfectly clear glass, with some keys changed.
pub fn glass(keys: Value) -> Value {
    with(json!({"diffuse": 0, "transmit": 1}), keys)
}
