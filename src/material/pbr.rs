//! The physically based materials of glTF, as layers that share out the light.
//!
//! ```text
//! clearcoat    mirrors 4% head on, and more at grazing angles
//! sheen        returns its albedo of what is left
//! base         a metal mirrors in its colour; a dielectric mirrors Fresnel's share, and scatters or
//!              transmits the rest in its colour
//! ```
//!
//! Each layer gets just what those above it have not returned. So the shares of a white material
//! sum to 1 from any direction, and it neither gains nor loses light. They become Whitted's
//! `diffuse`, `reflect` and `transmit`.

use super::albedo::FacetMeans;
use super::metal_rough::USUAL_REFLECTANCE;
use super::{Material, MaterialParameters, Parameter};
use crate::math::Color;

/// What a physically based material has beyond the other [`MaterialParameters`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PbrParameters {
    pub base_color: Color,
    pub metallic: f32,
    /// What the dielectric mirrors head on, and a factor on all that it mirrors.
    pub specular_color: Color,
    pub specular_factor: f32,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub sheen: Color,
    pub sheen_roughness: f32,
}

/// The albedos of the three layers, for the direction of the eye.
pub(super) struct LayerAlbedos {
    pub coat: FacetMeans,
    pub sheen: f32,
    pub base: FacetMeans,
}

impl PbrParameters {
    /// A plain dielectric.
    pub const PLASTIC: Self = Self {
        base_color: Color::BLACK,
        metallic: 0.0,
        specular_color: Color::grey(USUAL_REFLECTANCE),
        specular_factor: 1.0,
        clearcoat: 0.0,
        clearcoat_roughness: 0.0,
        sheen: Color::BLACK,
        sheen_roughness: 0.0,
    };

    /// Multiplies one of these parameters by a texture's value. Any other parameter is ignored.
    pub(super) fn multiply(&mut self, parameter: Parameter, value: Color) {
        match parameter {
            Parameter::Metallic => self.metallic *= value.mean(),
            Parameter::SpecularColor => self.specular_color = self.specular_color * value,
            Parameter::SpecularFactor => self.specular_factor *= value.mean(),
            Parameter::Clearcoat => self.clearcoat *= value.mean(),
            Parameter::ClearcoatRoughness => self.clearcoat_roughness *= value.mean(),
            Parameter::Sheen => self.sheen = self.sheen * value,
            Parameter::SheenRoughness => self.sheen_roughness *= value.mean(),
            _ => {}
        }
    }
}

impl Material {
    /// The physically based material that this one [approximates](super::MetalRough), if it does.
    pub fn to_pbr(&self) -> Option<Self> {
        let own = self.metal_rough.filter(|_| !self.is_unlit)?;
        let (metallic, specular_color, ambient) = match own.has_specular_color {
            true => (0.0, self.base.specular, self.base.diffuse),
            false => (own.metallic, Color::grey(own.dielectric_reflectance), self.base.ambient),
        };
        let maps = self.maps.iter().filter_map(|(parameter, texture)| match parameter {
            Parameter::Specular if own.has_specular_color => {
                Some((Parameter::SpecularColor, texture.clone()))
            }
            Parameter::Specular | Parameter::Shininess | Parameter::Reflect => None,
            _ => Some((*parameter, texture.clone())),
        });
        Some(Self {
            base: MaterialParameters {
                ambient,
                specular: Color::BLACK,
                reflect: Color::BLACK,
                roughness: own.roughness,
                pbr: PbrParameters { metallic, specular_color, ..PbrParameters::PLASTIC },
                ..self.base
            },
            maps: maps.collect(),
            ambient_follows_diffuse: self.ambient_follows_diffuse || own.has_specular_color,
            fresnel: self.medium().is_some(),
            metal_rough: None,
            is_pbr: true,
            ..self.clone()
        })
    }

    /// Whether its physically based form has something that this one cannot even approximate.
    pub fn lacks_layers(&self) -> bool {
        self.pbr_form.as_ref().is_some_and(|form| {
            let (pbr, plain) = (form.base.pbr, self.to_pbr().map(|own| own.base.pbr));
            Some(pbr) != plain || form.maps.len() > self.maps.len()
        })
    }
}

impl MaterialParameters {
    /// The first step, which does not depend on the view. It reads `diffuse` as the base colour and
    /// `transmit` as glTF's transmission factor, and leaves in each what the base has for it.
    #[inline(always)]
    pub fn of_base_color(&self) -> Self {
        let (base_color, dielectric) = (self.diffuse, (1.0 - self.pbr.metallic).max(0.0));
        let scattered = dielectric * (1.0 - self.transmit.mean()).max(0.0);
        Self {
            diffuse: base_color * scattered,
            ambient: self.ambient * scattered,
            transmit: self.transmit * base_color * dielectric,
            pbr: PbrParameters { base_color, ..self.pbr },
            ..*self
        }
    }

    /// The second step, which shares out the light among the layers. `reflect` then includes the
    /// coat's share, `clearcoat` is that share, and `sheen` is dimmed by the coat.
    #[inline(always)]
    pub(super) fn layered(&self, albedos: &LayerAlbedos) -> Self {
        let (pbr, metallic) = (self.pbr, self.pbr.metallic.min(1.0));
        let clearcoat = pbr.clearcoat.min(1.0) * albedos.coat.reflectance(USUAL_REFLECTANCE);
        // The sheen's formula can return more than it gets at a grazing angle, and is then scaled down.
        let sheen =
            pbr.sheen * ((1.0 - clearcoat) / (pbr.sheen.largest() * albedos.sheen).max(1.0));
        let at_base = (1.0 - clearcoat - sheen.largest() * albedos.sheen).max(0.0);

        let mirrored = |color: Color| {
            color.map(
                #[inline(always)]
                |head_on| albedos.base.reflectance(head_on),
            )
        };
        let (metal, dielectric) =
            (mirrored(pbr.base_color), mirrored(pbr.specular_color) * pbr.specular_factor.min(1.0));
        let beneath = at_base * (1.0 - dielectric.largest()).max(0.0);
        Self {
            diffuse: self.diffuse * beneath,
            ambient: self.ambient * beneath + sheen * albedos.sheen,
            emission: self.emission * (1.0 - clearcoat),
            reflect: dielectric.mix(metal, metallic) * at_base + Color::grey(clearcoat),
            transmit: self.transmit * beneath,
            pbr: PbrParameters { clearcoat, sheen, ..pbr },
            ..*self
        }
    }
}

impl FacetMeans {
    /// What a rough surface mirrors in all, if one facet mirrors `head_on` at normal incidence.
    ///
    /// A masked ray is mirrored again, and keeps `head_on` of its light each time. That geometric
    /// series gives the divisor, and the whole is 1 for a perfect mirror.
    #[inline(always)]
    fn reflectance(&self, head_on: f32) -> f32 {
        let head_on = head_on.min(1.0);
        let fresnel = head_on + (1.0 - head_on) * self.grazing;
        fresnel * (1.0 - self.masked) / (1.0 - head_on * self.masked)
    }
}
