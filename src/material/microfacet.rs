//! A rough surface as a multitude of tiny, smooth facets, with the GGX distribution of their
//! normals (Trowbridge and Reitz, 1975; Walter and others, 2007).
//!
//! ```text
//! D(H) = α² / (π·(α²·cos² θ + sin² θ)²)      how many facets face H, at the angle θ from N
//! G(L) = 2c / (c + √(α² + (1 − α²)·c²))      the share of them that L sees, where c = N·L
//! ```
//!
//! Half of the facets lean by less than atan α. A ray picks one of the facets that it can see, and
//! is reflected or refracted there as on any smooth surface.
//!
//! With the chance 1 − G, a reflected ray runs into another facet (masking). To drop it would darken
//! a rough metal by more than half. So it leaves in a diffuse direction instead, as light that has
//! bounced about among the facets does. Every ray then keeps its whole weight: blur moves light, and
//! loses none.

use crate::math::optics::reflect;
use crate::math::{Direction, sample_disc, sample_hemisphere, tangents};
use std::f32::consts::FRAC_1_PI;

/// Below this α a surface counts as smooth. Its blur would be a hundredth of a degree.
const LEAST_ALPHA: f32 = 1e-4;
/// A cosine that is divided by is at least this.
pub(super) const LEAST_COSINE: f32 = 1e-4;

/// The directions into which a surface spreads one ray. All densities are per steradian.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lobe {
    pub normal: Direction,
    /// The width of the distribution, which is 0 on a smooth surface.
    pub alpha: f32,
    /// The share of the reflected rays that are masked.
    pub masked: f32,
}

/// The α of a roughness. With the square, equal steps of the roughness look about equal.
#[inline(always)]
pub(crate) fn alpha_of(roughness: f32) -> f32 {
    let alpha = roughness * roughness;
    if alpha >= LEAST_ALPHA { alpha.min(1.0) } else { 0.0 }
}

impl Lobe {
    #[inline(always)]
    pub fn is_rough(&self) -> bool {
        self.alpha > 0.0
    }

    /// The normal of a facet, chosen in proportion to the area that the eye sees of it.
    ///
    /// The facets are those of a dome whose slopes have been multiplied by α. On the round dome,
    /// the mirrored rays cover a cap of the sphere evenly (Dupuy and Benyoub, 2023).
    #[inline(always)]
    pub fn sample_facet(&self, to_eye: Direction, sample: [f32; 2]) -> Direction {
        let (n, alpha) = (self.normal, self.alpha);
        let stretch = |vector: Direction| {
            let stretched = vector * alpha + n * (vector.dot(&n).max(LEAST_COSINE) * (1.0 - alpha));
            stretched * (1.0 / stretched.norm())
        };
        let (view, [x, y], [across, along]) = (stretch(to_eye), sample_disc(sample), tangents(n));
        let cap_height = 1.0 + view.dot(&n);
        let z = 1.0 - (x * x + y * y) * cap_height;
        let on_cap = (across * x + along * y) * (cap_height * (1.0 + z)).max(0.0).sqrt() + n * z;
        stretch(view + on_cap)
    }

    /// The direction in which a ray leaves after it has been mirrored in a facet. `sample` decides
    /// whether it is masked, and where it goes then.
    #[inline(always)]
    pub fn sample_reflection(
        &self,
        to_eye: Direction,
        facet: Direction,
        [u, v]: [f32; 2],
    ) -> Direction {
        let mirrored = reflect(-to_eye, facet);
        let escapes = self.unmasked(mirrored);
        // Where u is above `escapes`, its place in that range is a uniform number again.
        let diffuse = sample_hemisphere(self.normal, [(u - escapes) / (1.0 - escapes), v]);
        if (u < escapes) | !self.is_rough() { mirrored } else { diffuse }
    }

    /// The density with which [`sample_reflection`](Self::sample_reflection) gives a direction.
    /// This is also the surface's BRDF times `N·L`. It is 0 on a smooth surface.
    #[inline(always)]
    pub fn reflection_density(&self, to_eye: Direction, to_light: Direction) -> f32 {
        let [once, masked] = self.reflection_densities(to_eye, to_light);
        once + masked
    }

    /// Its two terms: that of the rays which have been mirrored once, and that of the masked ones.
    #[inline(always)]
    pub fn reflection_densities(&self, to_eye: Direction, to_light: Direction) -> [f32; 2] {
        let (halfway, cosine) = (halfway(to_eye, to_light), self.normal.dot(&to_light));
        // Mirroring spreads the facets' normals over 4·V·H times their solid angle.
        let once = self.visible_facets(to_eye, halfway) / 4.0 * self.unmasked(to_light);
        if self.is_rough() & (cosine > 0.0) {
            [once, self.masked * cosine * FRAC_1_PI]
        } else {
            [0.0; 2]
        }
    }

    /// The one facet that refracts the eye's ray into a direction, and the density with which that
    /// happens. `eta` is the index of refraction on the eye's side over that on the far side.
    #[inline(always)]
    pub fn refraction(&self, to_eye: Direction, to_light: Direction, eta: f32) -> (Direction, f32) {
        let facet = halfway(to_eye * eta, to_light);
        let facet = if facet.dot(&self.normal) < 0.0 { -facet } else { facet };
        let (cos_in, cos_out) = (facet.dot(&to_eye), -facet.dot(&to_light));
        let spread = (eta * cos_in - cos_out).powi(2).max(1e-12) / cos_out;
        let density = self.visible_facets(to_eye, facet) * cos_in / spread;
        (facet, if self.is_rough() & (cos_in > 0.0) & (cos_out > 0.0) { density } else { 0.0 })
    }

    /// `G(L)`, which is 0 below the surface.
    #[inline(always)]
    pub(super) fn unmasked(&self, direction: Direction) -> f32 {
        let cosine = self.normal.dot(&direction).max(0.0);
        cosine * self.unmasked_per_cosine(cosine)
    }

    #[inline(always)]
    fn unmasked_per_cosine(&self, cosine: f32) -> f32 {
        let (c, squared) = (cosine.max(LEAST_COSINE), self.alpha * self.alpha);
        2.0 / (c + (squared + (1.0 - squared) * c * c).sqrt())
    }

    /// `D(H)·G(V)/(N·V)`. Times `V·H`, this is the density of [`sample_facet`](Self::sample_facet).
    #[inline(always)]
    fn visible_facets(&self, to_eye: Direction, facet: Direction) -> f32 {
        // The sine comes from the cross product, because 1 − cos² θ is all rounding in a narrow lobe.
        let (cosine, sine_squared) =
            (self.normal.dot(&facet), self.normal.cross(&facet).norm_squared());
        let root =
            self.alpha / (self.alpha * self.alpha * cosine * cosine + sine_squared).max(1e-12);
        root * root * FRAC_1_PI * self.unmasked_per_cosine(self.normal.dot(&to_eye))
    }
}

/// The direction of the sum of two vectors. For two directions, it is the normal that mirrors one
/// into the other.
#[inline(always)]
pub(crate) fn halfway(a: Direction, b: Direction) -> Direction {
    (a + b) * (1.0 / (a + b).norm().max(1e-12))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::material::Albedos;
    use crate::math::{hash, optics::refract, unit_square};

    /// Two zones of longitude times eight of height, all of the same solid angle.
    fn zone(direction: Direction) -> usize {
        ((direction.z + 1.0) * 4.0).min(7.0) as usize * 2 + usize::from(direction.x > 0.0)
    }

    /// Directions that cover the sphere evenly: a spiral that turns by the golden angle at each step.
    fn fibonacci_sphere(count: usize) -> impl Iterator<Item = Direction> {
        (0..count).map(move |index| {
            let z = 2.0 * (index as f64 + 0.5) / count as f64 - 1.0;
            let (sin, cos) = (index as f64 * std::f64::consts::PI * (3.0 - 5f64.sqrt())).sin_cos();
            let radius = (1.0 - z * z).sqrt();
            Direction::new((radius * cos) as f32, (radius * sin) as f32, z as f32)
        })
    }

    /// Checks that as many sampled directions fall into each zone as the density there says.
    fn assert_follows(sample: impl Fn(u64) -> Direction, density: impl Fn(Direction) -> f32) {
        const COUNT: u64 = 200_000;
        let (mut found, mut expected) = ([0.0; 16], [0.0; 16]);
        for (index, even) in (0..).zip(fibonacci_sphere(COUNT as usize)) {
            found[zone(sample(index))] += 1.0 / COUNT as f64;
            expected[zone(even)] +=
                f64::from(density(even)) * 4.0 * std::f64::consts::PI / COUNT as f64;
        }
        assert!(
            (0..16).all(|k| (found[k] - expected[k]).abs() < 0.006),
            "{found:.3?}\n{expected:.3?}"
        );
    }

    #[test]
    fn sampled_rays_follow_the_densities() {
        for (alpha, cosine) in [(0.15f32, 0.9f32), (0.3, 0.2), (0.6, 0.6), (1.0, 1.0)] {
            let to_eye = Direction::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
            let masked = Albedos::get().microfacets(cosine, alpha).masked;
            let lobe = Lobe { normal: Direction::z(), alpha, masked };
            let facet = |index| lobe.sample_facet(to_eye, unit_square(hash(1, index)));
            assert_follows(
                |index| lobe.sample_reflection(to_eye, facet(index), unit_square(hash(2, index))),
                |direction| lobe.reflection_density(to_eye, direction),
            );
            assert_follows(
                |index| refract(-to_eye, facet(index), 0.6).unwrap(),
                |direction| lobe.refraction(to_eye, direction, 0.6).1,
            );
        }
    }
}
