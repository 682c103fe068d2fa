//! A few capital letters, drawn with straight strokes on a grid 4 wide and 6 high.

use nalgebra::Vector2;

/// Each stroke is a run of points, each point two digits.
fn strokes(letter: char) -> &'static [&'static str] {
    match letter {
        'A' => &["002640", "1232"],
        'C' => &["4536160501103041"],
        'E' => &["46060040", "0333"],
        'L' => &["060040"],
        'N' => &["00064046"],
        'R' => &["00063645443303", "2340"],
        _ => &[],
    }
}

/// The distance from a point to a word whose letters are 1 high, and whose middle is the origin.
pub fn distance(word: &str, x: f32, y: f32) -> f32 {
    const ADVANCE: f32 = 5.8;
    let point =
        Vector2::new(6.0 * x + (ADVANCE * (word.len() - 1) as f32 + 4.0) / 2.0, 6.0 * y + 3.0);
    let mut nearest = f32::MAX;
    for (place, letter) in word.chars().enumerate() {
        for stroke in strokes(letter) {
            let corner = |digits: &[u8]| {
                Vector2::new(
                    f32::from(digits[0] - b'0') + ADVANCE * place as f32,
                    f32::from(digits[1] - b'0'),
                )
            };
            for pair in stroke.as_bytes().chunks(2).map(corner).collect::<Vec<_>>().windows(2) {
                let (along, from) = (pair[1] - pair[0], point - pair[0]);
                nearest = nearest.min(
                    (from - along * (from.dot(&along) / along.norm_squared()).clamp(0.0, 1.0))
                        .norm(),
                );
            }
        }
    }
    nearest / 6.0
}
