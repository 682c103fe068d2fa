//! Procedural patterns at many points.

use crate::accel::{InstructionSet, RayMask, Soa, Soa3, Vectors, vectorized};
use crate::math::Point64;
use crate::texture::noise::{GRADIENTS, NoiseSum, blend, gradient_index, lattice_cell};
use crate::texture::{Pattern, Ramp, test_card};

/// Every stop of a ramp is tried for every point. With more than these, a search for each is quicker.
const MOST_STOPS: usize = 32;

#[derive(Default)]
pub(super) struct PatternReader {
    /// The points, in the pattern's coordinates.
    pub points: Soa3<f64>,
    pub levels: Soa,
    /// The sum of the octaves so far.
    noise: Soa,
    /// For the current octave, each point's offset within its cell. For each of the cell's corners,
    /// the offset in bytes of its gradient in the table, and that gradient.
    within: Soa3,
    offsets: [Soa<u32>; 8],
    gradients: [Soa3; 8],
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
            self.noise = Soa::filled(0.0);
            (0..sum.octaves).for_each(|octave| self.add_octave(vectors, sum, octave, rays));
        }
        // A loop over one known kind of pattern computes only that kind's formula.
        let (points, noise) = (&self.points, &self.noise);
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
            _ => rays.for_each(|ray| {
                self.levels[ray] = pattern.level(self.points.get(ray), self.noise[ray])
            }),
        }
        self.color_levels(vectors, ramp, rays, colors);
    }

    fn add_octave(&mut self, vectors: InstructionSet, sum: NoiseSum, octave: u32, rays: RayMask) {
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let (cell, within) =
                    lattice_cell(sum.octave_point(octave, this.points.get::<Point64>(ray)));
                this.within.set(ray, within);
                for (corner, offsets) in this.offsets.iter_mut().enumerate() {
                    offsets[ray] =
                        u32::from(gradient_index(cell, corner)) * size_of::<[f32; 3]>() as u32;
                }
            },
        );
        let table: &[u8] = bytemuck::cast_slice(&GRADIENTS);
        vectorized!(vectors, self, |simd, this| {
            for group in rays.groups(simd) {
                let first = group.rays().lowest().unwrap_or_default();
                for (offsets, gradients) in this.offsets.iter().zip(&mut this.gradients) {
                    // The samples of a pixel mostly lie in one cell, and then need no gather.
                    let (lanes, offset) = (offsets.load(group), offsets[first]);
                    let gradient = match group.rays_where(lanes.equals(offset)) == group.rays() {
                        true => {
                            Vectors::splat(simd, GRADIENTS[offset as usize / size_of::<[f32; 3]>()])
                        }
                        false => Vectors {
                            x: lanes.gather(table).as_floats(),
                            y: lanes.gather(&table[4..]).as_floats(),
                            z: lanes.gather(&table[8..]).as_floats(),
                        },
                    };
                    gradients.store(group, gradient);
                }
            }
        });
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let noise = blend(
                    this.within.get(ray),
                    #[inline(always)]
                    |corner| this.gradients[corner].get(ray),
                );
                this.noise[ray] += sum.term(octave, noise);
            },
        );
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
