//! Procedural patterns. Each gives a number in [0, 1] for a point, which a [`Ramp`] colours.
//! Their cells are one unit wide; the texture's placement scales them.

use super::{Rgba, noise};
use crate::math::{Color, Point64, split};
use std::f32::consts::PI;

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
    /// The number of noise octaves, or 1 for a pattern without noise.
    pub(super) fn octaves(self) -> u32 {
        match self {
            Self::Checker | Self::Stripes | Self::Gradient | Self::Grid => 1,
            Self::Noise { octaves }
            | Self::Turbulence { octaves }
            | Self::Marble { octaves, .. }
            | Self::Wood { octaves, .. } => octaves,
        }
    }

    #[inline]
    pub(super) fn rgba(self, point: Point64, ramp: &Ramp) -> Rgba {
        let whole = |x: f64| split(x).0;
        let level = match self {
            Self::Checker => ((whole(point.x) + whole(point.y) + whole(point.z)) & 1) as f32,
            Self::Stripes => (whole(point.x) & 1) as f32,
            Self::Gradient => point.x as f32,
            Self::Grid => return test_card(split(point.x).1, split(point.y).1),
            Self::Noise { octaves } => 0.5 + 0.75 * noise::fractal(point, octaves),
            Self::Turbulence { octaves } => noise::turbulence(point, octaves),
            // Layers along x, one per unit, with thin veins between them, distorted by turbulence.
            Self::Marble { octaves, distortion } => (PI
                * (split(point.x).1 + 2.0 * distortion * noise::turbulence(point, octaves)))
            .sin()
            .abs(),
            // Rings around the y axis, one per unit, distorted by noise that is stretched along y.
            Self::Wood { octaves, distortion } => {
                let wobble = noise::fractal(
                    Point64::new(point.x / 2.0, point.y / 12.0, point.z / 2.0),
                    octaves,
                );
                split(point.xz().coords.norm() + f64::from(distortion * wobble)).1
            }
        };
        let color = ramp.color(level);
        Rgba::new(color.r, color.g, color.b, 1.0)
    }
}

/// The test card: eight by eight coloured cells, separated by white lines.
fn test_card(u: f32, v: f32) -> Rgba {
    let [(column, across), (row, up)] = [u, v].map(|x| split(8.0 * f64::from(x)));
    if (across - 0.5).abs().max((up - 0.5).abs()) > 0.46 {
        return Rgba::repeat(1.0);
    }
    let share = |cell: i64| ((cell as f32 + 0.5) / 8.0).powi(2);
    Rgba::new(share(column), share(row), if (column + row) % 2 == 0 { 0.1 } else { 0.4 }, 1.0)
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
        pattern.rgba(Point64::new(x, y, z), &ramp).x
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
