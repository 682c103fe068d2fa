//! The rays that leave a rough surface, and the light that it sends back from one direction.
//!
//! A smooth surface sends its reflected ray in one direction. A rough one sends each sample's ray
//! in another, at random within its [lobe](crate::material::Lobe), and the pixel averages them
//! (Cook, Porter and Carpenter, 1984). It is still one ray of each kind, so the tree does not grow.

use super::surface::position_differentials;
use super::{Bounce, Path, SurfacePoint, World};
use crate::material::{Albedos, Gloss, GlossKind, GlossView, MaterialParameters, halfway};
use crate::math::optics::{on_side, reflect};
use crate::math::{Color, Direction, Ray, RayDifferentials, tangents};
use std::borrow::Cow;
use std::f32::consts::PI;

/// A light without size would be mirrored in no ray at all by a smooth surface. So its highlight is
/// at least this wide.
const LEAST_HIGHLIGHT_ALPHA: f32 = 0.02;

/// A reflected or refracted ray that has been chosen from a lobe.
#[derive(Clone, Copy)]
pub(crate) struct Scattered {
    pub line: Ray,
    /// Black if there is no such ray.
    pub weight: Color,
    /// The α of its lobe.
    pub alpha: f32,
    /// The probability density of its direction, per steradian. It is 0 unless the ray is blurred.
    pub density: f32,
}

/// The two points of the unit square from which a [`Scattered`] ray is made.
#[derive(Clone, Copy)]
pub(crate) struct LobeSample {
    /// This chooses the facet.
    pub facet: [f32; 2],
    /// This chooses between the base and the coat, and decides on masking.
    pub lobe: [f32; 2],
}

impl World {
    /// The lobes of a point at the end of this path, if the scene has any rough or physically based
    /// material. The layers of such a material change the point's parameters.
    pub fn prepare_gloss(&self, point: &mut SurfacePoint, path: &Path) -> Option<Gloss> {
        self.geometry.has_gloss.then(|| {
            let (gloss, parameters) =
                point.gloss(point.material.gloss_kind(), self.least_alpha(path), Albedos::get());
            point.parameters = Cow::Owned(parameters);
            gloss
        })
    }
}

impl SurfacePoint<'_> {
    /// See [`Gloss::new`].
    #[inline(always)]
    pub fn gloss(
        &self,
        kind: GlossKind,
        least_alpha: f32,
        albedos: &Albedos,
    ) -> (Gloss, MaterialParameters) {
        let (to_eye, is_entering) = (self.to_eye, self.is_entering);
        let normals = [
            self.usable(self.normal, -to_eye),
            self.usable(self.coat_normal.unwrap_or(self.normal), -to_eye),
        ];
        Gloss::new(
            &self.parameters,
            kind,
            &GlossView { normals, to_eye, is_entering, least_alpha },
            albedos,
        )
    }

    /// Whether it has a reflected or a refracted ray that a lobe can blur.
    #[inline(always)]
    pub fn is_blurring(&self, gloss: &Gloss) -> bool {
        let has_ray = !self.parameters.reflect.is_black() | self.is_glass();
        has_ray & (gloss.base.is_rough() | gloss.coat.is_rough())
    }

    /// The reflected ray, which comes from either the base or the coat. Each is chosen in proportion
    /// to its weight, and the ray stands for both.
    #[inline(always)]
    pub fn rough_reflection(
        &self,
        gloss: &Gloss,
        LobeSample { facet, lobe: [u, v] }: LobeSample,
    ) -> Scattered {
        let base_weight = self.base_weight(gloss, gloss.base.sample_facet(self.to_eye, facet));
        let coat_chance = coat_chance(gloss, base_weight);
        let (lobe, weight, chance, v) = match v < coat_chance {
            true => (gloss.coat, Color::grey(gloss.coat_weight), coat_chance, v / coat_chance),
            false => (
                gloss.base,
                base_weight,
                1.0 - coat_chance,
                (v - coat_chance) / (1.0 - coat_chance),
            ),
        };
        let direction =
            lobe.sample_reflection(self.to_eye, lobe.sample_facet(self.to_eye, facet), [u, v]);
        Scattered {
            line: Ray {
                origin: self.just_before(),
                direction: on_side(direction, self.face_normal),
            },
            weight: weight * (self.parameters.opacity / chance),
            alpha: lobe.alpha,
            density: chance * lobe.reflection_density(self.to_eye, direction),
        }
    }

    /// The refracted ray. It meets the same facet as the reflected one, so their weights add up.
    #[inline(always)]
    pub fn rough_refraction(&self, gloss: &Gloss, sample: LobeSample) -> Scattered {
        let (lobe, to_eye) = (&gloss.base, self.to_eye);
        let facet = lobe.sample_facet(to_eye, sample.facet);
        let share =
            if self.covers_layer { 0.0 } else { 1.0 - self.facet_reflectance(gloss, facet) };
        let direction = match gloss.kind.is_thin_walled {
            // A thin wall bends nothing. It blurs as much as its reflection does.
            true => reflect(lobe.sample_reflection(to_eye, facet, sample.lobe), lobe.normal),
            false => self.turn(Bounce::Refracted, -to_eye, facet).unwrap_or(-to_eye),
        };
        Scattered {
            line: Ray {
                origin: self.just_beyond(),
                direction: on_side(direction, -self.face_normal),
            },
            weight: self.parameters.transmit * (share * self.parameters.opacity),
            alpha: lobe.alpha,
            density: self.transmission(gloss, direction).1,
        }
    }

    /// What the lobes mirror of a light of 1 from one direction, in the units in which a white matte
    /// surface gives `N·L`. Each lobe's part is multiplied by `weight` of the density with which the
    /// reflected ray would take that direction.
    #[inline(always)]
    pub fn glossy_reflection(
        &self,
        gloss: &Gloss,
        to_light: Direction,
        weight: impl Fn(f32) -> f32,
    ) -> Color {
        // The facets that mask their rays are steep. Two that the eye meets at 31° and at 60° stand for
        // them, one on either side of the angle at which glass begins to reflect totally.
        let across = tangents(self.to_eye)[0];
        let masked_weight = self
            .base_weight(gloss, halfway(self.to_eye, across * 0.6))
            .mix(self.base_weight(gloss, halfway(self.to_eye, across * 1.7)), 0.8);
        let once_weight = self.base_weight(gloss, halfway(self.to_eye, to_light));
        let [once, masked] = gloss.base.reflection_densities(self.to_eye, to_light);
        let (coat, coat_chance) =
            (gloss.coat.reflection_density(self.to_eye, to_light), coat_chance(gloss, once_weight));
        (once_weight * once + masked_weight * masked)
            * (PI * weight((once + masked) * (1.0 - coat_chance)))
            + Color::grey(gloss.coat_weight * PI * coat * weight(coat * coat_chance))
    }

    /// The same for a light behind the surface, and the refracted ray.
    #[inline(always)]
    pub fn glossy_transmission(
        &self,
        gloss: &Gloss,
        to_light: Direction,
        weight: impl Fn(f32) -> f32,
    ) -> Color {
        let (passed, density) = self.transmission(gloss, to_light);
        self.parameters.transmit * (PI * passed * weight(density))
    }

    /// What the sheen returns of a light of 1 from one direction, in those same units.
    #[inline(always)]
    pub fn sheen(&self, gloss: &Gloss, to_light: Direction) -> Color {
        gloss.sheen.color * (PI * gloss.sheen.lobe(gloss.base.normal, self.to_eye, to_light))
    }

    /// The highlight that a point, spot, area or directional light makes on a physically based
    /// material. Any other material has Phong's or Blinn's instead.
    #[inline(always)]
    pub fn pbr_highlight(&self, gloss: &Gloss, to_light: Direction) -> Color {
        let wide = gloss.widened(LEAST_HIGHLIGHT_ALPHA);
        let highlight =
            self.glossy_reflection(&wide, to_light, |_| 1.0) + self.sheen(gloss, to_light);
        if gloss.kind.is_pbr { highlight } else { Color::BLACK }
    }

    /// The share of `transmit` that goes into a steradian around a direction, and the refracted ray's
    /// density there.
    #[inline(always)]
    fn transmission(&self, gloss: &Gloss, direction: Direction) -> (f32, f32) {
        let lobe = &gloss.base;
        let thin = lobe.reflection_density(self.to_eye, reflect(direction, lobe.normal));
        // A steep facet can refract a ray to the near side, from where it is mirrored back. So two
        // facets lead to each direction.
        let (facet, straight) = lobe.refraction(self.to_eye, direction, self.eta);
        let (other, mirrored) =
            lobe.refraction(self.to_eye, reflect(direction, self.face_normal), self.eta);
        let passed = straight * (1.0 - self.facet_reflectance(gloss, facet))
            + mirrored * (1.0 - self.facet_reflectance(gloss, other));
        match () {
            () if gloss.kind.is_thin_walled => (thin, thin),
            // Between equal indices no facet bends the ray, and so it is not blurred.
            () if self.eta == 1.0 => (0.0, 0.0),
            () => (passed, straight + mirrored),
        }
    }

    /// What the base mirrors at one facet: `reflect` less the coat's part, and a share of `transmit`.
    #[inline(always)]
    fn base_weight(&self, gloss: &Gloss, facet: Direction) -> Color {
        let own = self.parameters.reflect.map(|share| (share - gloss.coat_weight).max(0.0));
        own + self.parameters.transmit * self.facet_reflectance(gloss, facet)
    }

    #[inline(always)]
    fn facet_reflectance(&self, gloss: &Gloss, facet: Direction) -> f32 {
        let of_facet = self.reflectance_about(facet, gloss.kind.has_fresnel);
        // A sheet on another layer passes its light on unbent, by the surface's own normal.
        let reflectance = if self.covers_layer { self.reflectance } else { of_facet };
        if self.is_glass() { reflectance } else { 0.0 }
    }

    /// The differentials of a blurred ray. Its neighbours are the other samples of its pixel, which
    /// share the lobe among them, so a texture is blurred over the gaps between them.
    #[inline(always)]
    pub fn blurred_differentials(
        &self,
        incoming: &RayDifferentials,
        direction: Direction,
        path: &Path,
        samples: f32,
    ) -> RayDifferentials {
        const WIDEST_GAP: f32 = 0.1;
        let (steps, axes) = (
            position_differentials(incoming, self.position, self.face_normal),
            tangents(direction),
        );
        let gap = (0.5 * (path.solid_angle / samples).sqrt()).min(WIDEST_GAP);
        let neighbour = |k: usize| {
            let angle = gap + (incoming[k].direction + self.to_eye).norm();
            Ray { origin: self.position + steps[k], direction: halfway(direction, axes[k] * angle) }
        };
        [neighbour(0), neighbour(1)]
    }
}

/// The probability that the reflected ray comes from the coat.
#[inline(always)]
fn coat_chance(gloss: &Gloss, base_weight: Color) -> f32 {
    gloss.coat_weight / (gloss.coat_weight + base_weight.mean()).max(1e-30)
}
