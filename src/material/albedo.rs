//! Directional albedos: what a lobe returns in all, by its α and the cosine of the eye's angle.
//! These integrals have no closed form, so they are summed once, into tables.

use super::microfacet::Lobe;
use super::sheen::Sheen;
use crate::math::optics::reflect;
use crate::math::{Direction, nearest_whole, sample_hemisphere};
use std::f32::consts::PI;
use std::sync::LazyLock;

/// A table has this many steps of √cosine, and as many of √α. The roots put more of them at grazing
/// angles and at small α, where the values change fastest.
const STEPS: usize = 32;
/// The number of directions that are summed for each entry.
const SAMPLES: usize = 377;

type Table = [f32; STEPS * STEPS];

pub(crate) struct Albedos {
    masked: Table,
    grazing: Table,
    sheen: Table,
}

/// Two means over the facets that the eye sees.
#[derive(Clone, Copy)]
pub(crate) struct FacetMeans {
    /// The share of mirrored rays that run into another facet.
    pub masked: f32,
    /// For the other rays, `(1 − V·H)⁵`. By Schlick's approximation, that is how far Fresnel's term
    /// has risen from its value head on towards 1.
    pub grazing: f32,
}

impl Albedos {
    pub fn get() -> &'static Self {
        static TABLES: LazyLock<Albedos> = LazyLock::new(|| {
            let entries = Vec::from_iter((0..STEPS * STEPS).map(|index| {
                let square = |step: usize| (step as f32 / (STEPS - 1) as f32).powi(2);
                integrate(square(index % STEPS).max(1e-3), square(index / STEPS))
            }));
            let [masked, grazing, sheen] =
                [0, 1, 2].map(|k| std::array::from_fn(|at| entries[at][k]));
            Albedos { masked, grazing, sheen }
        });
        &TABLES
    }

    #[inline(always)]
    pub fn microfacets(&self, cosine: f32, alpha: f32) -> FacetMeans {
        FacetMeans {
            masked: read(&self.masked, cosine, alpha),
            grazing: read(&self.grazing, cosine, alpha),
        }
    }

    #[inline(always)]
    pub fn sheen(&self, cosine: f32, alpha: f32) -> f32 {
        read(&self.sheen, cosine, alpha)
    }
}

/// The three tables' values at one cosine and one α.
fn integrate(cosine: f32, alpha: f32) -> [f32; 3] {
    let (normal, to_eye) =
        (Direction::z(), Direction::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine));
    let lobe = Lobe { normal, alpha, masked: 0.0 };
    let sheen = Sheen { alpha: alpha.max(Sheen::LEAST_ALPHA), ..Sheen::default() };
    let [mut escaped, mut grazing, mut of_sheen] = [0.0; 3];
    for index in 0..SAMPLES {
        // These points are a Fibonacci lattice, since 233 and 377 are Fibonacci numbers.
        let sample =
            [index, index * 233 % SAMPLES].map(|step| (step as f32 + 0.5) / SAMPLES as f32);
        let facet = lobe.sample_facet(to_eye, sample);
        let escapes = lobe.unmasked(reflect(-to_eye, facet));
        escaped += escapes;
        grazing += escapes * (1.0 - facet.dot(&to_eye)).max(0.0).powi(5);
        let to_light = sample_hemisphere(normal, sample);
        of_sheen += sheen.lobe(normal, to_eye, to_light) * PI / to_light.z;
    }
    [(1.0 - escaped / SAMPLES as f32).max(0.0), grazing / escaped, of_sheen / SAMPLES as f32]
}

/// Interpolates bilinearly in a table.
#[inline(always)]
fn read(table: &Table, cosine: f32, alpha: f32) -> f32 {
    let place = |value: f32| {
        let steps = value.max(0.0).sqrt().min(1.0) * (STEPS - 1) as f32;
        let below = nearest_whole((steps - 0.5).clamp(0.0, (STEPS - 2) as f32));
        (u32::from(below), steps - f32::from(below))
    };
    let ((column, x), (row, y)) = (place(cosine), place(alpha));
    let at = |right: u32, up: u32| {
        table[((row + up) * STEPS as u32 + column + right) as usize % table.len()]
    };
    (at(0, 0) * (1.0 - x) + at(1, 0) * x) * (1.0 - y) + (at(0, 1) * (1.0 - x) + at(1, 1) * x) * y
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_have_their_closed_forms() {
        let albedos = Albedos::get();
        // At α = 1 and head on, the mirrored rays are uniform on the sphere and G is 2c/(1 + c). So
        // the share that escapes is 1 − ln 2.
        assert!((albedos.microfacets(1.0, 1.0).masked - 2f32.ln()).abs() < 0.003);
        for cosine in [0.1f32, 0.33, 0.7, 1.0] {
            let FacetMeans { masked, grazing } = albedos.microfacets(cosine, 0.0);
            assert!(masked < 1e-5 && (grazing - (1.0 - cosine).powi(5)).abs() < 0.002, "{cosine}");
        }
        // At α = 1 and head on, the sheen's BRDF is 3·sin(θ/2)/8π, whose albedo is √2/10.
        assert!((albedos.sheen(1.0, 1.0) - 2f32.sqrt() / 10.0).abs() < 0.002);
    }
}
