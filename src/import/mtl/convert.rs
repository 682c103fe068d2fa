//! Turning a material's statements into a [`Material`].

use super::entry::Entry;
use crate::material::{
    Bump, Displacement, Material, MaterialParameters, MetalRough, NormalMap, Parameter,
};
use crate::math::Color;
use std::sync::Arc;

impl Entry {
    pub fn material(self, relief_height: f64) -> Material {
        let has_map = |parameter| self.has_map(parameter);
        // A map is multiplied by its colour. But if a material has both a map and a black colour,
        // the colour was simply never set, so white is used.
        let factor = |color: Option<Color>, parameter, otherwise: f32| match has_map(parameter) {
            true => color.filter(|color| !color.is_black()).unwrap_or(Color::WHITE),
            false => color.unwrap_or(Color::grey(otherwise)),
        };
        let illumination = self.illumination.unwrap_or(2.0) as u32;
        let (diffuse, specular) = (
            factor(self.diffuse, Parameter::Diffuse, 0.8),
            factor(self.specular, Parameter::Specular, 0.0),
        );
        // Exporters write black or white for an ambient colour that nobody set.
        let ambient = self.ambient.filter(|&color| !color.is_black() && color != Color::WHITE);
        let opacity = self
            .dissolve
            .or(self.transparency.map(|share| 1.0 - share))
            .unwrap_or(1.0)
            .clamp(0.0, 1.0);
        let mut base = MaterialParameters {
            diffuse,
            ambient: ambient.unwrap_or(diffuse),
            specular: if illumination < 2 || self.exponent == Some(0.0) {
                Color::BLACK
            } else {
                specular
            },
            shininess: self.exponent.unwrap_or(32.0),
            emission: factor(self.emission, Parameter::Emission, 0.0),
            // Maya writes `illum 4` (glass) for every material, so that model reflects only if the
            // material is also partly transparent.
            reflect: if matches!(illumination, 3 | 5..=7) || (illumination == 4 && opacity < 1.0) {
                specular
            } else {
                Color::BLACK
            },
            opacity: if has_map(Parameter::Opacity) && opacity == 0.0 { 1.0 } else { opacity },
            ..MaterialParameters::BLACK
        };
        if self.is_glass() {
            let clear = if opacity < 1.0 { 1.0 - opacity } else { 1.0 - specular.mean().min(1.0) };
            base = MaterialParameters {
                transmit: self.filter.unwrap_or(Color::WHITE) * clear,
                diffuse: diffuse * opacity,
                ambient: base.ambient * opacity,
                opacity: 1.0,
                ..base
            };
        }
        let weight = |value: Option<f32>, parameter, otherwise| {
            if has_map(parameter) { 1.0 } else { value.unwrap_or(otherwise) }
        };
        let metal_rough = MetalRough {
            metallic: weight(self.metallic, Parameter::Metallic, 0.0),
            roughness: weight(self.roughness, Parameter::Roughness, 0.5),
            ..MetalRough::default()
        };
        let has_own_ambient = ambient.is_some() && has_map(Parameter::Ambient);
        let maps = self
            .maps
            .iter()
            .filter(|(parameter, _)| *parameter != Parameter::Ambient || has_own_ambient);
        let material = Material {
            base,
            maps: maps
                .map(|(parameter, map)| (*parameter, map.texture(Some(*parameter))))
                .collect(),
            ambient_follows_diffuse: !has_own_ambient,
            ior: self.ior.filter(|ior| (0.01..=100.0).contains(ior)).unwrap_or(1.5),
            fresnel: illumination == 7,
            is_unlit: illumination == 0,
            uses_vertex_color: !self.hides_vertex_colors,
            metal_rough: self.is_physical().then_some(metal_rough),
            bump: self.bump.map(|map| Bump {
                texture: map.texture(None),
                height: relief_height * map.strength,
            }),
            normal_map: self.normals.map(|map| NormalMap {
                texture: map.texture(None),
                strength: map.strength,
                green_is_down: false,
            }),
            displacement: self.displacement.map(|map| Displacement {
                texture: map.texture(None),
                height: relief_height * map.strength,
                midlevel: 0.0,
                is_vector: false,
                edge: None,
            }),
            ..Material::default()
        };
        Material { pbr_form: material.to_pbr().map(Arc::new), ..material }
    }
}
