//! Heat maps, which show a number as a false colour.

use crate::math::Color;
use crate::render::Image;

/// Maps a level to a colour, from black at 0 through purple, red and orange to pale yellow at 1.
/// The colours get steadily lighter.
pub(crate) fn heat(level: f32) -> [f32; 3] {
    const STOPS: [[f32; 3]; 5] = [
        [0.0, 0.0, 0.02],
        [0.3, 0.08, 0.48],
        [0.72, 0.2, 0.45],
        [0.98, 0.55, 0.3],
        [1.0, 0.99, 0.75],
    ];
    let place = if level > 0.0 { level.min(1.0) * 4.0 } else { 0.0 };
    let below = (place as usize).min(3);
    Color::from(STOPS[below]).mix(STOPS[below + 1].into(), place - below as f32).into()
}

pub(crate) fn heat_map(width: usize, levels: impl Iterator<Item = f32>) -> Image {
    Image::plain(width, levels.map(heat))
}
