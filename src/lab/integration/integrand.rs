//! The classic test functions of the sampling literature, on the unit square and the unit cube of
//! four dimensions. Their integrals are known exactly.

use std::f64::consts::{FRAC_1_PI, FRAC_2_PI, PI};

/// The integral of exp(−x²) from 0 to 1, which is erf(1)·√π/2.
const BELL: f64 = 0.746_824_132_812_427;

/// A function with a known integral, on which an [`Integration`](super::Integration) tries samplers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integrand {
    /// A curved edge: a quarter of a disc, or the part of a ball that lies in the cube.
    Disc,
    /// A straight edge along the diagonal.
    Triangle,
    /// An edge that is parallel to the axes.
    Step,
    /// A smooth bell.
    Gaussian,
    /// The product of the coordinates, which is smooth too.
    Bilinear,
}

impl Integrand {
    /// All of them.
    pub fn all() -> &'static [Self] {
        &[Self::Disc, Self::Triangle, Self::Step, Self::Gaussian, Self::Bilinear]
    }

    /// The one of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().iter().copied().find(|integrand| integrand.name().eq_ignore_ascii_case(name))
    }

    /// Its name, as the command line has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Disc => "disc",
            Self::Triangle => "triangle",
            Self::Step => "step",
            Self::Gaussian => "gaussian",
            Self::Bilinear => "bilinear",
        }
    }

    /// Its value at a point of two or four dimensions.
    pub(super) fn at(self, point: &[f64]) -> f64 {
        let squared_radius = || point.iter().map(|x| x * x).sum::<f64>();
        let pairs = || point.chunks(2);
        match self {
            Self::Disc => {
                f64::from(squared_radius() < if point.len() == 2 { FRAC_2_PI } else { 1.0 })
            }
            Self::Triangle => f64::from(pairs().map(|pair| pair[1] - pair[0]).sum::<f64>() > 0.0),
            Self::Step => f64::from(pairs().all(|pair| pair[0] < FRAC_1_PI)),
            Self::Gaussian => (-squared_radius()).exp(),
            Self::Bilinear => point.iter().product(),
        }
    }

    /// Its formula and its integral, in two or four dimensions.
    pub(super) fn definition(self, dimensions: u32) -> (&'static str, f64) {
        match (self, dimensions) {
            (Self::Disc, 2) => ("1 where x² + y² < 2/π", 0.5),
            (Self::Disc, _) => ("1 where x² + y² + u² + v² < 1", PI * PI / 32.0),
            (Self::Triangle, 2) => ("1 where y > x", 0.5),
            (Self::Triangle, _) => ("1 where y + v > x + u", 0.5),
            (Self::Step, 2) => ("1 where x < 1/π", FRAC_1_PI),
            (Self::Step, _) => ("1 where x < 1/π and u < 1/π", FRAC_1_PI * FRAC_1_PI),
            (Self::Gaussian, 2) => ("exp(−x² − y²)", BELL.powi(2)),
            (Self::Gaussian, _) => ("exp(−x² − y² − u² − v²)", BELL.powi(4)),
            (Self::Bilinear, 2) => ("x·y", 0.25),
            (Self::Bilinear, _) => ("x·y·u·v", 0.0625),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{hash, unit_square};

    #[test]
    fn the_integrals_are_those_that_a_million_random_points_find() {
        for (&integrand, dimensions) in
            Integrand::all().iter().flat_map(|each| [(each, 2), (each, 4)])
        {
            let point =
                |k: u64| [0, 1].map(|pair| unit_square(hash(hash(k, 0), pair)).map(f64::from));
            let values =
                (0..1_000_000).map(|k| integrand.at(&point(k).as_flattened()[..dimensions]));
            let (mean, (_, exact)) =
                (values.sum::<f64>() / 1e6, integrand.definition(dimensions as u32));
            assert!((mean - exact).abs() < 1.5e-3, "{integrand:?} in {dimensions}: {mean}");
        }
    }
}
