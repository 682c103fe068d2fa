//! Looks at the texels of an image file, by rendering one pixel for each.

use crate::support::*;

/// The RGBA values of an image of this size, row by row from the top. Integers are scaled to run
/// from 0 to 1, without the sRGB curve.
pub fn texels(file: &[u8], [width, height]: [u32; 2]) -> Vec<[f32; 4]> {
    let folder = Folder::new();
    let file = folder.write("picture", file);
    let [color, alpha] = ["rgb", "alpha"].map(|channel| {
        let texture = json!({"type": "image", "file": file, "filter": "nearest", "encoding": "linear", "channel": channel});
        let x = f64::from(width) / f64::from(height);
        let quad = json!({"vertices": [[-x, -1, 0], [x, -1, 0], [x, 1, 0], [-x, 1, 0]]});
        let scene = json!({"objects": [with(card(glow(texture)), quad)], "image": {"width": width, "height": height}});
        render(head_on(1, scene))
    });
    let pairs = color.pixels().iter().zip(alpha.pixels());
    pairs.map(|(&[red, green, blue, _], alpha)| [red, green, blue, alpha[0]]).collect()
}

/// Checks each texel against `expected`, which is given its column and its row from the top.
#[track_caller]
pub fn assert_texels(file: &[u8], size: [u32; 2], expected: impl Fn(u32, u32) -> [f32; 4]) {
    for (index, found) in (0..).zip(texels(file, size)) {
        assert_near(found, expected(index % size[0], index / size[0]), 1e-4);
    }
}

pub fn grey(value: f32) -> [f32; 4] {
    [value, value, value, 1.0]
}

pub fn of_bytes(texel: [u8; 4]) -> [f32; 4] {
    texel.map(|byte| f32::from(byte) / 255.0)
}

/// Checks that a file is refused, with a message that gives its name and this cause.
#[track_caller]
pub fn assert_refused(file: &[u8], cause: &str) {
    let folder = Folder::new();
    let scene = super::showing(folder.write("bad.image", file));
    assert_says(&refusal(Ok(Description::from_json(scene))), &["bad.image", cause]);
}
