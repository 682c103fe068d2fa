//! Heat maps, which show a number as a false colour.

use super::canvas::{Canvas, Font};
use crate::math::Color;
use crate::render::Image;

/// The length and the height of a scale's bar, and the space around it, in pixels.
const BAR: [usize; 2] = [64, 10];
const MARGIN: usize = 4;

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

/// A bar of the colours, with "0" before it and `greatest` after it.
pub(crate) fn scale(greatest: &str) -> Canvas {
    let [letter, height] = Font::SMALL.letter();
    let (start, end) = (2 * MARGIN + letter, 2 * MARGIN + letter + BAR[0]);
    let mut canvas = Canvas::filled([end + 2 * MARGIN + letter * greatest.len(), height], [255; 3]);
    canvas.write([MARGIN, 0], "0", Font::SMALL, [0; 3]);
    canvas.write([end + MARGIN, 0], greatest, Font::SMALL, [0; 3]);
    for x in 0..BAR[0] {
        let color = heat(x as f32 / (BAR[0] - 1) as f32).map(|value| (value * 255.0).round() as u8);
        (0..BAR[1]).for_each(|y| canvas.blend([start + x, (height - BAR[1]) / 2 + y], color, 1.0));
    }
    canvas
}

/// Lays the [`scale`] over the bottom right corner of a heat map, which keeps its size. A map that
/// is less than five times as high as the scale, or narrower, is left as it is.
pub(crate) fn with_scale(mut map: Image, greatest: &str) -> Image {
    let (scale, width) = (scale(greatest).to_image(), map.width as usize);
    if scale.width <= map.width && 5 * scale.height <= map.height {
        let rows = map.pixels.chunks_mut(width).skip((map.height - scale.height) as usize);
        for (row, own) in rows.zip(scale.pixels.chunks(scale.width as usize)) {
            row[width - own.len()..].copy_from_slice(own);
        }
    }
    map
}
