//! Procedural patterns at many points.

use super::noise::NoiseReader;
use crate::accel::{InstructionSet, RayMask, Soa, Soa3, Vectors, vectorized};
use crate::texture::{Pattern, Ramp, test_card};

/// Every stop of a ramp is tried for every point. With more than these, a search for each is quicker.
const MOST_STOPS: usize = 32;

#[derive(Default)]
pub(super) struct PatternReader {
    /// The points, in the pattern's coordinates.
    pub points: Soa3<f64>,
    pub levels: Soa,
    noise: NoiseReader,
}

impl PatternReader {
    /// The pattern's colour at each of the [`points`](Self::points).
    pub fn read(
        &mut self,
        vectors: InstructionSet,
        (pattern, ramp): (Pattern, &Ramp),
        rays: RayMask,
        colors: &mut Soa3,
    ) {
        if let Some(sum) = pattern.noise() {
            self.noise.read(vectors, sum, &self.points, rays);
        }
        // A loop over one known kind of pattern computes only that kind's formula.
        let (points, noise) = (&self.points, &self.noise.sums);
        macro_rules! levels_of {
            ($kind:expr) => {
                vectors.for_each(
                    rays,
                    &mut self.levels,
                    #[inline(always)]
                    move |levels, ray| levels[ray] = $kind.level(points.get(ray), noise[ray]),
                )
            };
        }
        match pattern {
            Pattern::Grid => {
                return vectors.for_each(
                    rays,
                    colors,
                    #[inline(always)]
                    move |colors, ray| colors.set(ray, test_card(points.get(ray))),
                );
            }
            Pattern::Checker => levels_of!(Pattern::Checker),
            Pattern::Marble { octaves, distortion } => {
                levels_of!(Pattern::Marble { octaves, distortion })
            }
            Pattern::Wood { octaves, distortion } => {
                levels_of!(Pattern::Wood { octaves, distortion })
            }
            Pattern::Noise { octaves } => levels_of!(Pattern::Noise { octaves }),
            Pattern::Stripes => levels_of!(Pattern::Stripes),
            Pattern::Turbulence { octaves } => levels_of!(Pattern::Turbulence { octaves }),
            _ => rays.for_each(|ray| self.levels[ray] = pattern.level(points.get(ray), noise[ray])),
        }
        self.color_levels(vectors, ramp, rays, colors);
    }

    /// [`Ramp::color`] at each of the [`levels`](Self::levels).
    pub fn color_levels(
        &self,
        vectors: InstructionSet,
        ramp: &Ramp,
        rays: RayMask,
        colors: &mut Soa3,
    ) {
        if ramp.stops.len() > MOST_STOPS {
            return rays.for_each(|ray| colors.set(ray, ramp.color(self.levels[ray])));
        }
        vectorized!(vectors, colors, |simd, colors| {
            for group in rays.groups(simd) {
                let (level, mut color) =
                    (self.levels.load(group), Vectors::splat(simd, ramp.stops[0].1));
                for pair in ramp.stops.windows(2) {
                    let ((from, below), (to, above)) = (pair[0], pair[1]);
                    let (below, above) = (Vectors::splat(simd, below), Vectors::splat(simd, above));
                    let share = (level - from) / (to - from);
                    let mixed = below.scaled(-share + 1.0).plus(above, share);
                    color = Vectors::select(level.at_least(from), mixed, color);
                    color = Vectors::select(level.at_least(to), above, color);
                }
                colors.store(group, color);
            }
        });
    }
}
