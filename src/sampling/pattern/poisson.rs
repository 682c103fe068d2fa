//! Poisson-disk sampling: random points of which no two are close, like the cones of the retina.
//! The remaining error is high-frequency noise, which the eye notices least.
//!
//! The points are generated once, by dart throwing: a random point is kept only if it is far enough
//! from all the others. They fill a tile of pixels that repeats over the image. Distances wrap
//! around the tile's edges, so the minimum distance also holds between one repeat and the next.
//!
//! Every pixel must get the same number of points. That pushes them away from the pixels' borders,
//! where two pixels compete for room, and would bias the picture. A second step evens that out.

use super::{Kind, Pattern, Pixel};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::sync::Arc;

pub(super) const KINDS: &[Kind] = &[("poisson", |count, seed| Arc::new(Poisson::new(count, seed)))];

/// The minimum distance between points, as a fraction of the spacing in a hexagonal packing, which
/// is the densest possible.
const SPACING: f64 = 0.705;
/// About how many points the tile holds.
const TILE_POINTS: u32 = 16_384;
/// How many darts may be rejected before one is placed anyway, by evicting its neighbours.
const PATIENCE: u32 = 60;
/// The density is evened out over a grid of this many strata along a pixel's side.
const STRATA: usize = 32;
/// How many moves are tried to even it out.
const MOVES: usize = 200_000;

pub(crate) struct Poisson {
    pub layout: TileLayout,
    /// `count` points for each pixel, row by row.
    pub points: Vec<[f32; 2]>,
}

#[derive(Clone, Copy)]
pub(crate) struct TileLayout {
    count: u32,
    /// The tile's side in pixels, a power of two.
    side: u32,
}

impl TileLayout {
    /// Where in the tile's list of points a pixel's point with this index is.
    #[inline(always)]
    pub fn entry(self, [x, y]: Pixel, index: u32) -> u32 {
        let within = |coordinate: i32| coordinate as u32 & (self.side - 1);
        (within(y) * self.side + within(x)) * self.count + index
    }
}

/// The side of a square of pixels within which the pattern does not repeat. No other built-in
/// pattern repeats sooner, so a measurement that needs more independent pixels takes another seed.
pub(crate) fn unrepeated_side(count: u32) -> u32 {
    (TILE_POINTS / count).isqrt().clamp(2, 64)
}

impl Poisson {
    pub fn new(count: u32, seed: u64) -> Self {
        let side = unrepeated_side(count).next_power_of_two();
        let mut board = Board::new(count, side);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);

        // The list names a pixel once for each point that it still lacks. Taking entries in random
        // order avoids any directional bias.
        let mut lacking: Vec<u32> = (0..side * side * count).map(|slot| slot / count).collect();
        while !lacking.is_empty() {
            let pixel = lacking.swap_remove(random.random_range(..lacking.len()));
            let mut throw = || Dart { pixel, within: [random.random(), random.random()] };
            let fitting =
                (0..PATIENCE).map(|_| throw()).find(|dart| board.too_near(*dart).next().is_none());
            let dart = fitting.unwrap_or_else(|| {
                // No dart fitted. Take one with the fewest conflicts, evict the points that it
                // conflicts with, and put their pixels back on the list.
                let darts = (0..PATIENCE / 4).map(|_| throw());
                let dart = darts
                    .min_by_key(|dart| board.too_near(*dart).count())
                    .expect("darts were thrown");
                let evicted: Vec<usize> = board.too_near(dart).collect();
                lacking.extend(
                    evicted.into_iter().filter_map(|cell| Some(board.cells[cell].take()?.0.pixel)),
                );
                dart
            });
            board.place(dart);
        }

        let mut darts = Vec::from_iter(board.cells.iter().flatten().map(|&(dart, _)| dart));
        board.even_out(&mut darts, &mut random);
        darts.sort_by_key(|dart| dart.pixel);
        Self {
            layout: TileLayout { count, side },
            points: darts.into_iter().map(|dart| dart.within).collect(),
        }
    }
}

impl Pattern for Poisson {
    fn count(&self) -> u32 {
        self.layout.count
    }

    #[inline]
    fn point(&self, pixel: Pixel, index: u32) -> [f32; 2] {
        self.points[self.layout.entry(pixel, index) as usize]
    }
}

/// The distance between neighbours when `count` points a pixel are packed hexagonally.
fn hexagonal_spacing(count: u32) -> f64 {
    (2.0 / (3f64.sqrt() * f64::from(count))).sqrt()
}

#[derive(Clone, Copy)]
struct Dart {
    pixel: u32,
    within: [f32; 2],
}

/// The darts placed so far, in a grid so fine that a cell holds at most one. Lengths are measured
/// in cells.
struct Board {
    cells: Vec<Option<(Dart, [f64; 2])>>,
    cells_across: usize,
    side: u32,
    cells_per_pixel: f64,
    least_distance: f64,
}

impl Board {
    fn new(count: u32, side: u32) -> Self {
        let distance = SPACING * hexagonal_spacing(count);
        let cells_across = (f64::from(side) * 2f64.sqrt() / distance).ceil() as usize;
        let cells_per_pixel = cells_across as f64 / f64::from(side);
        let cells = vec![None; cells_across * cells_across];
        Self {
            cells,
            cells_across,
            side,
            cells_per_pixel,
            least_distance: distance * cells_per_pixel,
        }
    }

    fn position(&self, dart: Dart) -> [f64; 2] {
        let corner = [dart.pixel % self.side, dart.pixel / self.side];
        [0, 1].map(|axis| {
            (f64::from(corner[axis]) + f64::from(dart.within[axis])) * self.cells_per_pixel
        })
    }

    fn cell(&mut self, dart: Dart) -> &mut Option<(Dart, [f64; 2])> {
        let [x, y] = self.position(dart);
        &mut self.cells[y as usize * self.cells_across + x as usize]
    }

    fn place(&mut self, dart: Dart) {
        *self.cell(dart) = Some((dart, self.position(dart)));
    }

    /// Makes all places within a pixel equally likely. The darts of all pixels are counted in each
    /// stratum, and a dart makes a short random move if that fits and leads to an emptier stratum.
    fn even_out(&mut self, darts: &mut [Dart], random: &mut Xoshiro256PlusPlus) {
        let stratum = |dart: Dart| {
            let [x, y] = dart.within.map(|x| (x * STRATA as f32) as usize);
            y * STRATA + x
        };
        let mut counts = [0; STRATA * STRATA];
        darts.iter().for_each(|&dart| counts[stratum(dart)] += 1);
        let reach = (0.4 * self.least_distance / self.cells_per_pixel) as f32;
        for index in (0..darts.len()).cycle().take(MOVES) {
            let old = darts[index];
            let new =
                Dart { within: old.within.map(|x| x + random.random_range(-reach..reach)), ..old };
            if new.within.iter().all(|x| (0.0..1.0).contains(x))
                && counts[stratum(new)] < counts[stratum(old)]
            {
                *self.cell(old) = None;
                darts[index] = if self.too_near(new).next().is_none() { new } else { old };
                self.place(darts[index]);
                counts[stratum(old)] -= 1;
                counts[stratum(darts[index])] += 1;
            }
        }
    }

    /// The cells whose darts are too near to this one. They lie at most two cells away. The nearest
    /// are tried first, because most darts are rejected and one conflict is enough to reject.
    fn too_near(&self, dart: Dart) -> impl Iterator<Item = usize> {
        let position = self.position(dart);
        let across = self.cells_across;
        let wrap = move |cell: usize| if cell >= across { cell - across } else { cell };
        let [columns, rows] =
            position.map(|x| [0, 1, across - 1, 2, across - 2].map(|step| wrap(x as usize + step)));
        let cells =
            rows.into_iter().flat_map(move |row| columns.map(|column| row * across + column));
        cells.filter(move |&cell| {
            self.cells[cell].is_some_and(|(_, other)| {
                let gap = |axis: usize| (position[axis] - other[axis]).abs();
                let [x, y] = [0, 1].map(|axis| gap(axis).min(across as f64 - gap(axis)));
                x * x + y * y < self.least_distance * self.least_distance
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spacing_holds_across_pixel_and_tile_borders() {
        for (count, reach) in [(1, 20), (2, 14), (3, 12), (16, 5), (50, 3), (400, 1)] {
            let pattern = Poisson::new(count, count.into());
            assert_eq!(pattern.points.len() as u32, pattern.layout.side.pow(2) * count);
            let mut points = Vec::new();
            for (x, y) in (-reach..reach).flat_map(|x| (-reach..reach).map(move |y| (x, y))) {
                let within = (0..count).map(|index| pattern.point([x, y], index));
                points.extend(
                    within.map(|[u, v]| (f64::from(x) + f64::from(u), f64::from(y) + f64::from(v))),
                );
            }
            let pairs = points
                .iter()
                .enumerate()
                .flat_map(|(i, a)| points[..i].iter().map(move |b| (a, b)));
            let least = pairs.map(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1)).fold(f64::MAX, f64::min);
            assert!(least >= 0.70 * hexagonal_spacing(count), "{count} samples: {least}");
        }
    }
}
