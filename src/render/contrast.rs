//! The adaptive sampler's tests of whether the samples in and around a pixel differ.

use super::rect::Rect;
use crate::sampling::Pixel;
use crate::sampling::pattern::adaptive::FIRST_SAMPLES;
use crate::scene::SampleBatch;

/// A sample counts for a pixel if it lies within this distance of the pixel's square.
const REACH: f32 = 0.25;
/// A feature that at most this many of 16 pilot samples have seen is thin. An edge that crosses the
/// pixel in their middle nearly always takes more.
const THIN: usize = 2;

/// What the samples so far have seen in an area.
pub(super) struct Contrast {
    area: Rect,
    /// For each pixel, the spread of its own samples, and of all samples within its reach.
    own: Vec<Spread>,
    near: Vec<Spread>,
    /// The area in quarters of pixels, and the pilot sample in each.
    quarters: Rect,
    pilots: Vec<Spread>,
    pub threshold: f32,
    gain: f32,
}

/// The range of what some samples have seen.
#[derive(Clone, Copy)]
struct Spread {
    /// Their colours and their transparency. The square roots of colours are compared, because
    /// those are closer to perceived brightness than linear light is.
    least: [f32; 4],
    most: [f32; 4],
    /// The least and the greatest [signature](crate::scene::Path::signature) of what their rays hit.
    signatures: [u32; 2],
}

impl Spread {
    const NO_SAMPLES: Self =
        Self { least: [f32::MAX; 4], most: [f32::MIN; 4], signatures: [u32::MAX, 0] };

    #[inline(always)]
    fn join(&mut self, other: &Self) {
        for k in 0..4 {
            self.least[k] =
                if other.least[k] < self.least[k] { other.least[k] } else { self.least[k] };
            self.most[k] = if other.most[k] > self.most[k] { other.most[k] } else { self.most[k] };
        }
        self.signatures = [
            self.signatures[0].min(other.signatures[0]),
            self.signatures[1].max(other.signatures[1]),
        ];
    }

    /// Whether the samples differ in signature, or in colour by more than the threshold.
    #[inline(always)]
    fn exceeds(&self, threshold: f32) -> bool {
        self.signatures[0] < self.signatures[1]
            || (0..4).any(|k| self.most[k] - self.least[k] > threshold)
    }
}

impl Contrast {
    pub fn new(area: Rect, threshold: f32, gain: f32) -> Self {
        let quarters = Rect { min: area.min.map(|x| 2 * x), max: area.max.map(|x| 2 * x) };
        let [own, near, pilots] =
            [area, area, quarters].map(|each| vec![Spread::NO_SAMPLES; each.area()]);
        Self { area, own, near, quarters, pilots, threshold, gain }
    }

    pub fn add(&mut self, samples: &SampleBatch) {
        for ([x, y], rays) in samples.pixels() {
            // The samples are first sorted by the neighbour that they reach: the one before, none,
            // or the one after, on each axis.
            let mut zones = [[Spread::NO_SAMPLES; 3]; 3];
            for ray in rays {
                let (value, position) = (samples.value(ray), samples.position(ray));
                let color = (value.color * self.gain).map(f32::sqrt);
                let seen = [color.r, color.g, color.b, value.transparency];
                let one = Spread { least: seen, most: seen, signatures: [value.signature; 2] };
                let [column, row] =
                    position.map(|x| usize::from(x >= REACH) + usize::from(x > 1.0 - REACH));
                zones[row][column].join(&one);
                if samples.ids.index[ray] < FIRST_SAMPLES {
                    let [right, down] = position.map(|x| i32::from(x >= 0.5));
                    self.pilots[self.quarters.index([2 * x + right, 2 * y + down])] = one;
                }
            }
            // A neighbour at a side also gets the samples in the two corners of that side, and the
            // pixel itself gets all.
            for [first, middle, last] in &mut zones {
                middle.join(first);
                middle.join(last);
            }
            let [above, middle, below] = &mut zones;
            for column in 0..3 {
                middle[column].join(&above[column]);
                middle[column].join(&below[column]);
            }
            self.own[self.area.index([x, y])].join(&zones[1][1]);
            for (k, zone) in (0..9).zip(zones.as_flattened()) {
                let neighbour = [x + k % 3 - 1, y + k / 3 - 1];
                if self.area.contains(neighbour) {
                    self.near[self.area.index(neighbour)].join(zone);
                }
            }
        }
    }

    /// Whether the samples within a pixel's reach differ.
    pub fn is_high_near(&self, pixel: Pixel) -> bool {
        self.near[self.area.index(pixel)].exceeds(self.threshold)
    }

    /// Whether the pilot samples in and around a pixel differ, counting only those of the pixels
    /// for which `counts` holds.
    pub fn is_high_among_pilots(&self, pixel: Pixel, counts: impl Fn(Pixel) -> bool) -> bool {
        let mut all = Spread::NO_SAMPLES;
        for (at, pilot) in self.pilots_around(pixel) {
            if counts(at) {
                all.join(pilot);
            }
        }
        all.exceeds(self.threshold)
    }

    /// Whether a pixel's own samples differ, although nearly all pilot samples around it agree.
    pub fn has_thin_feature(&self, pixel: Pixel) -> bool {
        let pilots = self.pilots_around(pixel).map(|(_, pilot)| pilot);
        let differ = |mut one: Spread, other: &Spread| {
            one.join(other);
            one.exceeds(self.threshold)
        };
        let is_usual =
            |&one: &&Spread| pilots.iter().filter(|other| differ(*one, other)).count() <= THIN;
        self.own[self.area.index(pixel)].exceeds(self.threshold)
            && pilots[..=THIN].iter().any(is_usual)
    }

    /// The pilot samples of a pixel's four quarters and of the twelve around them, each with its
    /// pixel.
    #[inline(always)]
    fn pilots_around(&self, [x, y]: Pixel) -> [(Pixel, &Spread); 16] {
        std::array::from_fn(|k| {
            let quarter = [2 * x - 1 + k as i32 % 4, 2 * y - 1 + k as i32 / 4];
            (quarter.map(|x| x >> 1), &self.pilots[self.quarters.index(quarter)])
        })
    }
}
