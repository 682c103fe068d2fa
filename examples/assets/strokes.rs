//! The capital letters, drawn with straight strokes on a grid 4 wide and 6 high.

use nalgebra::Vector2;

/// Each stroke is a run of points, each point two digits.
fn strokes(letter: char) -> &'static [&'static str] {
    match letter {
        'A' => &["002640", "1232"],
        'B' => &["00063645443303", "3342413000"],
        'C' => &["4536160501103041"],
        'D' => &["00062644422000"],
        'E' => &["46060040", "0333"],
        'F' => &["460600", "0333"],
        'G' => &["45361605011030414323"],
        'H' => &["0006", "4046", "0343"],
        'I' => &["1636", "2620", "1030"],
        'J' => &["4641301001"],
        'K' => &["0006", "4602", "1340"],
        'L' => &["060040"],
        'M' => &["0006234640"],
        'N' => &["00064046"],
        'O' => &["100105163645413010"],
        'P' => &["00063645443303"],
        'Q' => &["100105163645413010", "2240"],
        'R' => &["00063645443303", "2340"],
        'S' => &["453616050413334241301001"],
        'T' => &["0646", "2620"],
        'U' => &["060110304146"],
        'V' => &["062046"],
        'W' => &["0610233046"],
        'X' => &["0046", "0640"],
        'Y' => &["062346", "2320"],
        'Z' => &["06460040"],
        '.' => &["0010"],
        ',' => &["1100"],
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
