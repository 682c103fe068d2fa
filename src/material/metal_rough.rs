//! The metallic-roughness material of glTF, approximated by a Blinn-Phong one with a mirror.

use super::MaterialParameters;
use crate::math::{Color, smoothstep};

/// The share of light that anything but a metal reflects, seen head on.
const DIELECTRIC_REFLECTANCE: f32 = 0.04;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MetalRough {
    pub metallic: f32,
    pub roughness: f32,
}

impl MetalRough {
    /// Takes `diffuse` as the base colour and `transmit` as the transmission factor.
    pub(super) fn apply(self, parameters: MaterialParameters) -> MaterialParameters {
        let (base, metallic, roughness) =
            (parameters.diffuse, self.metallic.min(1.0), self.roughness.clamp(0.15, 1.0));
        let reflectance = Color::grey(DIELECTRIC_REFLECTANCE).mix(base, metallic);
        // The exponent whose lobe is as wide as that of microfacets with α = roughness².
        let shininess = (2.0 / roughness.powi(4) - 2.0).max(1.0);
        // A narrower highlight gathers the same light into less area.
        let specular =
            reflectance * ((shininess + 8.0) / 16.0).min(1.5 / reflectance.largest().max(0.01));
        // Our mirror is always sharp, so it fades with roughness; a metal's share becomes diffuse.
        let gloss = 1.0 - smoothstep(0.1, 0.5, self.roughness);
        let transmit = parameters.transmit * (1.0 - metallic);
        let scattered = (1.0 - metallic) * (1.0 - parameters.transmit.mean()).max(0.0)
            + 0.7 * metallic * (1.0 - 0.8 * gloss);
        let diffuse = base * scattered;
        MaterialParameters {
            diffuse,
            ambient: parameters.ambient * scattered,
            specular,
            shininess,
            reflect: reflectance * gloss,
            transmit: transmit * base,
            ..parameters
        }
    }
}
