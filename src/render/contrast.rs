//! The adaptive sampler's tests of whether the samples in and around a pixel differ.

use super::rect::Rect;
use crate::sampling::Pixel;
use crate::scene::SampleBatch;

/// A sample counts for a pixel if it lies within this distance of the pixel's square.
const REACH: f32 = 0.25;
/// A feature that at most this many of 16 pilot samples have seen is thin. An edge that crosses the
/// pixel in their middle nearly always takes more.
const THIN: usize = 2;

/// What the samples so far have seen in an area.
pub(super) struct Contrast {
    area: Rect,
    /// For each pixel, the spread of all samples within its reach.
    near: Vec<Option<Spread>>,
    /// For each pixel, the spread of its own samples.
    own: Vec<Option<Spread>>,
    /// For each quarter of each pixel, the first sample in it, which is its pilot sample.
    pilots: Vec<[Option<Spread>; 4]>,
    pub threshold: f32,
    gain: f32,
}

/// How much some samples differ.
#[derive(Clone, Copy)]
struct Spread {
    /// The range of their colours and their transparency. The square roots of colours are compared,
    /// because those are closer to perceived brightness than linear light is.
    least: [f32; 4],
    most: [f32; 4],
    /// The [signature](crate::scene::Path::signature) of what their rays hit, if all have the same.
    signature: Option<u32>,
}

impl Spread {
    #[inline]
    fn joined(self, other: Self) -> Self {
        let (a, b) = (self, other);
        Self {
            least: std::array::from_fn(|k| {
                if b.least[k] < a.least[k] { b.least[k] } else { a.least[k] }
            }),
            most: std::array::from_fn(
                |k| if b.most[k] > a.most[k] { b.most[k] } else { a.most[k] },
            ),
            signature: a.signature.filter(|_| a.signature == b.signature),
        }
    }
}

impl Contrast {
    pub fn new(area: Rect, threshold: f32, gain: f32) -> Self {
        let (near, pilots) = (vec![None; area.area()], vec![[None; 4]; area.area()]);
        Self { area, own: near.clone(), near, pilots, threshold, gain }
    }

    pub fn add(&mut self, samples: &SampleBatch) {
        for ray in 0..samples.count {
            let (value, pixel) = (samples.value(ray), samples.ids.get(ray).pixel);
            let color = (value.color * self.gain).map(f32::sqrt);
            let seen = [color.r, color.g, color.b, value.transparency];
            let one = Spread { least: seen, most: seen, signature: Some(value.signature) };

            let [x, y] = samples.position(ray);
            let quarter = 2 * usize::from(y >= 0.5) + usize::from(x >= 0.5);
            let join = |spread: &mut Option<Spread>| {
                *spread = Some(spread.map_or(one, |old| old.joined(one)))
            };
            self.pilots[self.area.index(pixel)][quarter].get_or_insert(one);
            join(&mut self.own[self.area.index(pixel)]);
            let reached = Rect {
                min: [pixel[0] - i32::from(x < REACH), pixel[1] - i32::from(y < REACH)],
                max: [
                    pixel[0] + 1 + i32::from(x > 1.0 - REACH),
                    pixel[1] + 1 + i32::from(y > 1.0 - REACH),
                ],
            }
            .within(&self.area);
            for row in reached.min[1]..reached.max[1] {
                let start = self.area.index([reached.min[0], row]);
                self.near[start..][..reached.width()].iter_mut().for_each(join);
            }
        }
    }

    /// Whether the samples within a pixel's reach differ.
    pub fn is_high_near(&self, pixel: Pixel) -> bool {
        self.differ(self.near[self.area.index(pixel)])
    }

    /// Whether the pilot samples in and around a pixel differ, counting only those of the pixels for
    /// which `counts` holds.
    pub fn is_high_among_pilots(&self, pixel: Pixel, counts: impl Fn(Pixel) -> bool) -> bool {
        self.differ(self.pilots_around(pixel).filter(|&(at, _)| counts(at)).map(|(_, pilot)| pilot))
    }

    /// Whether a pixel's own samples differ, although nearly all pilot samples around it agree.
    pub fn has_thin_feature(&self, pixel: Pixel) -> bool {
        let pilots = || self.pilots_around(pixel).map(|(_, pilot)| pilot);
        let is_usual = |one| pilots().filter(|&other| self.differ([one, other])).count() <= THIN;
        self.differ(self.own[self.area.index(pixel)]) && pilots().take(THIN + 1).any(is_usual)
    }

    /// The pilot samples of a pixel's four quarters and of the twelve around them, each with its pixel.
    fn pilots_around(&self, [x, y]: Pixel) -> impl Iterator<Item = (Pixel, Spread)> {
        (0..16).filter_map(move |k| {
            let [column, row] = [2 * x - 1 + k % 4, 2 * y - 1 + k / 4];
            let (pixel, quarter) = ([column >> 1, row >> 1], 2 * (row & 1) + (column & 1));
            Some((pixel, self.pilots[self.area.index(pixel)][quarter as usize]?))
        })
    }

    /// Whether samples differ in signature, or in colour by more than the threshold.
    fn differ(&self, spreads: impl IntoIterator<Item = Spread>) -> bool {
        spreads.into_iter().reduce(Spread::joined).is_some_and(|all| {
            all.signature.is_none() || (0..4).any(|k| all.most[k] - all.least[k] > self.threshold)
        })
    }
}
