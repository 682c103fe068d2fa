//! Eye rays, with the slips of the first assignment.

use crate::course::scene::Camera;
use crate::course::slip::{Slips, Variant::*};
use crate::math::Line;

/// The ray through a point of the image, which is given in pixels from the top left.
pub(in crate::course) fn ray(
    camera: &Camera,
    size: [u32; 2],
    point: [f64; 2],
    slips: Slips,
) -> Line {
    let forward = (camera.look_at - camera.position).normalize();
    let right = forward.cross(&camera.up);
    let right = if slips.has(UnnormalisedBasis) { right } else { right.normalize() };
    let up = if slips.has(WorldUp) { camera.up } else { right.cross(&forward) };

    let fov = if slips.has(Radians) { camera.fov } else { camera.fov.to_radians() };
    let angle = if slips.has(WholeFov) { fov } else { fov / 2.0 };
    let reach = if slips.has(NoTangent) { angle } else { angle.tan() };
    let [width, height] = size.map(f64::from);
    let [half_width, half_height] = match () {
        () if slips.has(HorizontalFov) => [reach, reach * height / width],
        () if slips.has(SquareView) => [reach, reach],
        () => [reach * width / height, reach],
    };
    let [x, y] = point.map(|place| if slips.has(HalfPixel) { place - 0.5 } else { place });
    let sign = |slip| if slips.has(slip) { -1.0 } else { 1.0 };
    let direction = forward
        + right * (2.0 * x / width - 1.0) * half_width * sign(Mirrored)
        + up * (1.0 - 2.0 * y / height) * half_height * sign(UpsideDown);
    Line {
        origin: camera.position.into(),
        direction: if slips.has(UnnormalisedDirection) { direction } else { direction.normalize() },
    }
}
