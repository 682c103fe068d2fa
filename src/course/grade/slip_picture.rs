//! The picture that a student with some slips would get.

use super::expected::{resolve, samples};
use super::picture::Grid;
use crate::course::slip::Variant::{Aliasing, FartherHit};
use crate::course::tracer::Tracer;
use crate::math::hash;
use crate::render::Image;

/// Renders with `side` x `side` samples in each pixel. Of an erratic slip's outcomes, acne strikes
/// about half of the samples, and a faulty BVH whole squares of pixels, as its boxes would.
pub(in crate::course) fn slip_picture(tracer: Tracer, side: usize) -> Image {
    let side = if tracer.slips.has(Aliasing) { 1 } else { side };
    let outcomes = Vec::from_iter(tracer.outcomes().take(2));
    let codes = Grid::of(tracer.scene.size.map(|side| side as usize), |pixel| {
        let chosen = |index: usize| {
            let [x, y, index] = match tracer.slips.has(FartherHit) {
                true => [pixel[0] / 9, pixel[1] / 7, 0],
                false => [pixel[0], pixel[1], index],
            };
            [x, y, index].map(|own| own as u64).into_iter().fold(0, hash) as usize % outcomes.len()
        };
        let lights = Vec::from_iter(outcomes.iter().map(|own| samples(*own, pixel, side)));
        resolve(tracer, &Vec::from_iter((0..side * side).map(|index| lights[chosen(index)][index])))
    });
    codes.to_canvas().to_image()
}
