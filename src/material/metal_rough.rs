//! The physically based materials of glTF, approximated by a Blinn-Phong one with a sharp
//! mirror. That suits a scene of point lights; [`pbr`](super::pbr) draws them as they are meant.

use super::MaterialParameters;
use crate::math::{Color, smoothstep};

/// The fraction of light that a usual dielectric (a non-metal) reflects at normal incidence.
pub(super) const USUAL_REFLECTANCE: f32 = 0.04;

#[derive(Clone, Copy, Debug)]
pub(crate) struct MetalRough {
    pub metallic: f32,
    pub roughness: f32,
    /// The fraction of light that the dielectric part reflects at normal incidence.
    pub dielectric_reflectance: f32,
    /// Whether the tracer applies Fresnel's equations to what the material transmits.
    pub has_fresnel: bool,
    /// Whether it is given in the older form, by a diffuse and a specular colour.
    pub has_specular_color: bool,
}

impl Default for MetalRough {
    fn default() -> Self {
        Self {
            metallic: 0.0,
            roughness: 0.0,
            dielectric_reflectance: USUAL_REFLECTANCE,
            has_fresnel: false,
            has_specular_color: false,
        }
    }
}

impl MetalRough {
    /// Converts a material's parameters to Blinn-Phong ones.
    pub fn apply(self, parameters: MaterialParameters) -> MaterialParameters {
        match self.has_specular_color {
            true => self.of_specular_color(parameters),
            false => self.of_base_color(parameters),
        }
    }

    /// Reads `diffuse` as glTF's base colour, and `transmit` as its transmission factor.
    #[inline(always)]
    pub fn of_base_color(self, parameters: MaterialParameters) -> MaterialParameters {
        let (base, metallic) = (parameters.diffuse, self.metallic.min(1.0));
        let reflectance = Color::grey(self.dielectric_reflectance).mix(base, metallic);
        let glossy = self.with_reflectance(reflectance, parameters);
        let scattered = (1.0 - metallic) * (1.0 - parameters.transmit.mean()).max(0.0)
            + metallic * self.scattered_by_metal();

        // Light that is mirrored cannot be transmitted as well. Fresnel's equations already move
        // that share from `transmit` to `reflect`, so with them it must not be in `reflect` too.
        let clear = parameters.transmit * base * (1.0 - metallic);
        let mirrored = clear * (self.dielectric_reflectance * self.gloss());
        let of_reflect = if self.has_fresnel { 1.0 } else { 0.0 };
        MaterialParameters {
            diffuse: base * scattered,
            ambient: parameters.ambient * scattered,
            reflect: (glossy.reflect + mirrored * -of_reflect).map(|share| share.max(0.0)),
            transmit: clear + mirrored * (of_reflect - 1.0),
            ..glossy
        }
    }

    /// Reads `specular` as what is reflected at normal incidence, and `ambient` as the share of the
    /// ambient light that is not occluded. What is reflected beyond a dielectric's share is taken to
    /// come from a metal.
    #[inline(always)]
    pub fn of_specular_color(self, parameters: MaterialParameters) -> MaterialParameters {
        let beyond =
            |share: f32| ((share - USUAL_REFLECTANCE) / (1.0 - USUAL_REFLECTANCE)).max(0.0);
        let metal = parameters.specular.map(beyond);
        let diffuse = parameters.diffuse * (1.0 - metal.largest()).max(0.0)
            + metal * self.scattered_by_metal();
        MaterialParameters {
            diffuse,
            ambient: parameters.ambient * diffuse,
            ..self.with_reflectance(parameters.specular, parameters)
        }
    }

    /// Sets the highlight and the mirror of a surface that reflects this much at normal incidence.
    #[inline(always)]
    fn with_reflectance(self, reflectance: Color, rest: MaterialParameters) -> MaterialParameters {
        // The Blinn-Phong exponent `2/α² − 2` gives a lobe as wide as that of a microfacet
        // distribution with α = roughness².
        let shininess = (2.0 / self.roughness.clamp(0.15, 1.0).powi(4) - 2.0).max(1.0);
        // A narrower highlight gathers the same light into less area, so it is made brighter.
        let specular =
            reflectance * ((shininess + 8.0) / 16.0).min(1.5 / reflectance.largest().max(0.01));
        MaterialParameters { specular, shininess, reflect: reflectance * self.gloss(), ..rest }
    }

    /// The weight of the mirror. It cannot be blurred here, so it fades out as the roughness rises.
    #[inline(always)]
    fn gloss(self) -> f32 {
        1.0 - smoothstep(0.1, 0.5, self.roughness)
    }

    /// The light that a metal no longer mirrors goes to its diffuse term, so that it is not black.
    #[inline(always)]
    fn scattered_by_metal(self) -> f32 {
        0.7 * (1.0 - 0.8 * self.gloss())
    }
}
