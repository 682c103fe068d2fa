//! The metallic-roughness material of glTF, approximated by a Blinn-Phong one with a mirror.

use super::MaterialParameters;
use crate::math::{Color, smoothstep};

/// The fraction of light that a dielectric (a non-metal) reflects at normal incidence.
const DIELECTRIC_REFLECTANCE: f32 = 0.04;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MetalRough {
    pub metallic: f32,
    pub roughness: f32,
}

impl MetalRough {
    /// Converts to Blinn-Phong parameters, reading `diffuse` as glTF's base colour and `transmit`
    /// as its transmission factor.
    #[inline(always)]
    pub fn apply(self, parameters: MaterialParameters) -> MaterialParameters {
        let (base, metallic, roughness) =
            (parameters.diffuse, self.metallic.min(1.0), self.roughness.clamp(0.15, 1.0));
        let reflectance = Color::grey(DIELECTRIC_REFLECTANCE).mix(base, metallic);
        // The Blinn-Phong exponent `2/α² − 2` gives a lobe as wide as that of a microfacet
        // distribution with α = roughness².
        let shininess = (2.0 / roughness.powi(4) - 2.0).max(1.0);
        // A narrower highlight gathers the same light into less area, so it is made brighter.
        let specular =
            reflectance * ((shininess + 8.0) / 16.0).min(1.5 / reflectance.largest().max(0.01));
        // Mirror reflection cannot be blurred here, so it fades out as the roughness rises. The
        // light that a metal no longer mirrors goes to its diffuse term.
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
