//! Procedural patterns. Each gives a number in [0, 1] for a point, which a [`Ramp`] colours.
//! Their cells are one unit wide; the texture's placement scales them.

use super::noise::NoiseSum;
use crate::math::{Color, Point64, Vector64, abs_sin_pi, split};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Pattern {
    Checker,
    Stripes,
    Gradient,
    /// A test card for (u, v), which gets redder with u and greener with v. It ignores the ramp.
    Grid,
    Noise {
        octaves: u32,
    },
    Turbulence {
        octaves: u32,
    },
    Marble {
        octaves: u32,
        distortion: f32,
    },
    Wood {
        octaves: u32,
        distortion: f32,
    },
}

impl Pattern {
    /// The noise from which the pattern is made, if any.
    pub fn noise(self) -> Option<NoiseSum> {
        let even = Vector64::repeat(1.0);
        let (octaves, is_turbulent, frequencies) = match self {
            Self::Checker | Self::Stripes | Self::Gradient | Self::Grid => return None,
            Self::Noise { octaves } => (octaves, false, even),
            Self::Turbulence { octaves } | Self::Marble { octaves, .. } => (octaves, true, even),
            // The grain of wood is stretched along the trunk, which is the y axis.
            Self::Wood { octaves, .. } => (octaves, false, Vector64::new(0.5, 1.0 / 12.0, 0.5)),
        };
        Some(NoiseSum { octaves, is_turbulent, frequencies })
    }

    /// The pattern's number at a point, where its [noise](Self::noise) has the given value.
    #[inline(always)]
    pub fn level(self, point: Point64, noise: f32) -> f32 {
        let is_odd = |x: f64| split(x).0 & 1 == 1;
        match self {
            Self::Checker => f32::from(is_odd(point.x) ^ is_odd(point.y) ^ is_odd(point.z)),
            Self::Stripes => f32::from(is_odd(point.x)),
            Self::Gradient | Self::Grid => point.x as f32,
            Self::Noise { .. } => 0.5 + 0.75 * noise,
            Self::Turbulence { .. } => noise,
            // Layers along x, one per unit, with thin veins between them, distorted by turbulence.
            Self::Marble { distortion, .. } => {
                abs_sin_pi(split(point.x).1 + 2.0 * distortion * noise)
            }
            // Rings around the y axis, one per unit, distorted by noise.
            Self::Wood { distortion, .. } => {
                let from_axis = (point.x * point.x + point.z * point.z).sqrt();
                split(from_axis + f64::from(distortion * noise)).1
            }
        }
    }

    pub(super) fn color(self, point: Point64, ramp: &Ramp) -> Color {
        match self {
            Self::Grid => test_card(point),
            _ => ramp.color(self.level(point, self.noise().map_or(0.0, |noise| noise.at(point)))),
        }
    }
}

/// The test card: eight by eight coloured cells to a unit, separated by white lines.
#[inline(always)]
pub(crate) fn test_card(point: Point64) -> Color {
    let ((column, across), (row, up)) = (split(8.0 * point.x), split(8.0 * point.y));
    let share = |cell: i64| ((cell as i32 & 7) as f32 + 0.5) / 8.0;
    let blue = if (column ^ row) & 1 == 0 { 0.1 } else { 0.4 };
    let is_line = ((across - 0.5).abs() > 0.46) | ((up - 0.5).abs() > 0.46);
    if is_line { Color::WHITE } else { Color::new(share(column).powi(2), share(row).powi(2), blue) }
}

/// A colour ramp. It interpolates linearly between its stops, and is constant beyond the ends.
#[derive(Clone, Debug)]
pub(crate) struct Ramp {
    /// The stops as (level, colour), in order of increasing level. There must be at least one.
    pub stops: Vec<(f32, Color)>,
}

impl Ramp {
    #[inline]
    pub fn color(&self, level: f32) -> Color {
        let next = self.stops.partition_point(|(stop, _)| *stop <= level);
        let (from, below) = self.stops[next.saturating_sub(1)];
        match self.stops.get(next) {
            Some(&(to, above)) if next > 0 => below.mix(above, (level - from) / (to - from)),
            _ => below,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level(pattern: Pattern, x: f64, y: f64, z: f64) -> f32 {
        let ramp = Ramp { stops: vec![(0.0, Color::BLACK), (1.0, Color::WHITE)] };
        pattern.color(Point64::new(x, y, z), &ramp).r
    }

    #[test]
    fn checks_and_stripes_alternate_through_zero() {
        let xs = [-1.5, -0.5, 0.5, 1.5];
        assert_eq!(xs.map(|x| level(Pattern::Checker, x, 0.5, 0.5)), [0.0, 1.0, 0.0, 1.0]);
        assert_eq!(xs.map(|x| level(Pattern::Checker, x, 0.5, -0.5)), [1.0, 0.0, 1.0, 0.0]);
        assert_eq!(xs.map(|x| level(Pattern::Stripes, x, x, 0.0)), [0.0, 1.0, 0.0, 1.0]);
        assert_eq!(xs.map(|x| level(Pattern::Gradient, x, 0.0, 0.0)), [0.0, 0.0, 0.5, 1.0]);
    }

    #[test]
    fn undistorted_marble_and_wood_are_layers_and_rings() {
        let (octaves, distortion) = (4, 0.0);
        assert!(
            (level(Pattern::Marble { octaves, distortion }, 2.0 + 1.0 / 6.0, 0.3, 0.9) - 0.5).abs()
                < 1e-5
        );
        assert!((level(Pattern::Wood { octaves, distortion }, 0.75, 9.0, 1.0) - 0.25).abs() < 1e-5);
    }

    #[test]
    fn one_octave_of_turbulence_is_the_size_of_the_noise() {
        let noise = (level(Pattern::Noise { octaves: 1 }, 0.4, 1.7, 2.2) - 0.5) / 0.75;
        assert!(
            noise != 0.0
                && (level(Pattern::Turbulence { octaves: 1 }, 0.4, 1.7, 2.2) - noise.abs()).abs()
                    < 1e-6
        );
    }

    #[test]
    fn the_test_card_reddens_with_u() {
        assert_eq!(
            [1.0, 15.0].map(|u| level(Pattern::Grid, u / 16.0, 0.3, 0.0)),
            [1.0 / 256.0, 225.0 / 256.0]
        );
        assert_eq!(level(Pattern::Grid, 0.25, 0.3, 0.0), 1.0);
    }

    #[test]
    fn a_ramp_blends_between_its_stops() {
        let ramp = Ramp {
            stops: [(0.25, 1.0), (0.5, 3.0), (0.5, 7.0)]
                .map(|(at, grey)| (at, Color::grey(grey)))
                .into(),
        };
        assert_eq!([0.0, 0.375, 0.5, 2.0].map(|level| ramp.color(level).r), [1.0, 2.0, 7.0, 7.0]);
    }
}
