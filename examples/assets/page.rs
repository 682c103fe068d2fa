//! A printed page, for a lens to magnify.

use crate::{Rgb, hex, step, strokes};

/// The page's width over its height.
const ASPECT: f32 = 4.0 / 3.0;

const TITLE: &str = "OF LENSES";
const LINES: [&str; 14] = [
    "LIGHT RUNS STRAIGHT UNTIL IT MEETS GLASS.",
    "THERE IT SLOWS, AND BENDS TOWARDS THE NORMAL,",
    "AND ON LEAVING IT BENDS AWAY AGAIN. A PANE",
    "UNDOES AT ITS BACK WHAT IT DID AT ITS FRONT.",
    "A LENS DOES NOT, FOR ITS TWO FACES LEAN, AND",
    "THE FARTHER A RAY IS FROM THE MIDDLE, THE MORE",
    "IT IS TURNED. SO RAYS THAT CAME SIDE BY SIDE",
    "GO ON TO MEET IN ONE POINT, CALLED THE FOCUS.",
    "HOLD THE LENS NEARER TO THE PAGE THAN THAT,",
    "AND THE EYE, WHICH TAKES EVERY RAY TO BE",
    "STRAIGHT, SEES THE LETTERS UPRIGHT AND LARGE.",
    "THE LENS ABOVE THESE WORDS IS NOTHING BUT",
    "THE SPACE THAT TWO BALLS HAVE IN COMMON.",
    "ITS RIM IS A RING, AND ITS HANDLE IS TURNED.",
];

pub fn page(u: f32, v: f32) -> Rgb {
    const LEADING: f32 = 0.05;
    let (x, y, blur) = (ASPECT * (u - 0.5), v, 0.0006);
    let text = |words: &str, height: f32, middle: f32| {
        (strokes::distance(words, x / height, (y - middle) / height) - 0.075) * height
    };
    let line = ((0.76 - y) / LEADING).round().clamp(0.0, (LINES.len() - 1) as f32);
    let body = text(LINES[line as usize], 0.026, 0.76 - line * LEADING);
    let rule = ((y - 0.82).abs() - 0.0015).max(x.abs() - 0.56);
    let heading = text(TITLE, 0.06, 0.89).min(rule);
    let printed = hex(0xf3ecd9).lerp(&hex(0x23252b), step(blur, -blur, body));
    printed.lerp(&hex(0x8c2428), step(blur, -blur, heading))
}
