//! The two image textures of the course, as PPM files in plain text.

use crate::output::canvas::Rgb;

/// An image of sRGB codes.
#[derive(Clone)]
pub(in crate::course) struct Texels {
    pub file: &'static str,
    pub size: [usize; 2],
    /// Row by row from the top left.
    pub codes: Vec<Rgb>,
}

/// The word EAST and an arrow, which show at a glance whether a map is mirrored or upside down.
const LETTERING: [&str; 7] = [
    "####..##...###.#####....#..",
    "#....#..#.#......#.......#.",
    "#....#..#.#......#........#",
    "###..####..##....#..#######",
    "#....#..#....#...#........#",
    "#....#..#....#...#.......#.",
    "####.#..#.###....#......#..",
];

impl Texels {
    fn of(file: &'static str, size: [usize; 2], code: impl Fn(usize, usize) -> Rgb) -> Self {
        let codes = (0..size[0] * size[1]).map(|index| code(index % size[0], index / size[0]));
        Self { file, size, codes: codes.collect() }
    }

    /// A map for a sphere: eight coloured sectors, paler in the north, with lettering in the middle.
    pub fn globe() -> Self {
        const SECTORS: [Rgb; 8] = [
            [150, 70, 170],
            [200, 60, 70],
            [225, 125, 40],
            [60, 150, 80],
            [40, 110, 200],
            [215, 175, 40],
            [30, 150, 160],
            [120, 90, 60],
        ];
        Self::of("globe.ppm", [96, 48], |x, y| {
            let lettering = LETTERING.get(y.wrapping_sub(17)).map(|row| row.as_bytes());
            match lettering.and_then(|row| row.get(x.wrapping_sub(37))) {
                Some(b'#') => [255; 3],
                _ if y < 10 => SECTORS[x / 12].map(|code| 150 + code / 5 * 2),
                _ if y >= 32 => SECTORS[x / 12].map(|code| code / 2),
                _ => SECTORS[x / 12],
            }
        })
    }

    /// The letter F in 5 x 7 texels, which are so large on a poster that their blending shows.
    pub fn tile() -> Self {
        const ROWS: [&[u8; 5]; 7] =
            [b".....", b".###.", b".#...", b".##..", b".#...", b".#..o", b"....."];
        Self::of("tile.ppm", [5, 7], |x, y| match ROWS[y][x] {
            b'#' => [250, 235, 200],
            b'o' => [40, 130, 220],
            _ => [170, 50, 45],
        })
    }

    /// The file, with one texel on each line.
    pub fn to_ppm(&self) -> String {
        let lines = self.codes.iter().map(|[red, green, blue]| format!("{red} {green} {blue}\n"));
        format!("P3\n{} {}\n255\n{}", self.size[0], self.size[1], String::from_iter(lines))
    }
}
