//! The rasteriser, against the ray tracer and against closed forms.

mod command;
mod shading;
mod visibility;

use crate::support::*;
use lancer::rasterizer::{Algorithm, Options, Rasterized, Rasterizer};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn rasterized(scene: &Scene, algorithm: Algorithm, options: &Options) -> Rasterized {
    Rasterizer::new(scene, options).unwrap().render(algorithm).unwrap()
}

/// The Z-buffer's picture.
fn picture(scene: Value, options: &Options) -> Image {
    rasterized(&build(scene), Algorithm::ZBuffer, options).image
}

/// A view in perspective from the origin down −z, in which the point (x, y, −1) is at (x, y) of the
/// square from −1 to 1. Surfaces show their `diffuse` colour as it is.
fn from_origin(size: u32, objects: Value) -> Value {
    let camera = json!({"position": [0, 0, 0], "look_at": [0, 0, -1], "fov": 90});
    head_on(size, json!({"camera": camera, "lights": [{"type": "ambient"}], "objects": objects}))
}
