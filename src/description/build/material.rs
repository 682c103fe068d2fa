//! Materials.

use super::{Builder, texture::Usage};
use crate::description::format::{self, Amount, Convention, Fraction, Named, Paint};
use crate::description::report::JsonPath;
use crate::error::Diagnostic;
use crate::material::{Bump, Displacement, Material, MaterialParameters, NormalMap, Parameter};
use crate::math::Color;
use crate::scene::MaterialId;
use crate::texture::Texture;
use std::sync::Arc;

type Maps = Vec<(Parameter, Arc<Texture>)>;

impl Builder<'_> {
    pub(super) fn material(
        &mut self,
        material: &Named<format::Material>,
        place: &JsonPath,
    ) -> Option<MaterialId> {
        match material {
            Named::Name(name) => self.named_material(name, place),
            Named::Inline(material) => Some(self.inline_material(material, place)),
        }
    }

    pub(super) fn named_material(&mut self, name: &str, place: &JsonPath) -> Option<MaterialId> {
        let name = self.entry("materials", name, place)?;
        if !self.materials.contains_key(name) {
            let table = JsonPath::ROOT.key("materials");
            let place = table.key(name);
            let material =
                self.read_entry("materials", name, &place)?.typed(&place, self.report)?;
            let built = self.inline_material(&material, &place);
            self.materials.insert(name, built);
        }
        Some(self.materials[name])
    }

    fn inline_material(&mut self, material: &format::Material, place: &JsonPath) -> MaterialId {
        let mut maps = Maps::new();
        let shininess = match &material.shininess {
            Amount::Number(number) => number.0 as f32,
            Amount::Texture(texture) => {
                self.add_map(texture, Parameter::Shininess, &place.key("shininess"), &mut maps)
            }
        };
        let mut fraction = |amount: &Amount<Fraction>, parameter, key| match amount {
            Amount::Number(number) => number.0 as f32,
            Amount::Texture(texture) => {
                self.add_map(texture, parameter, &place.key(key), &mut maps)
            }
        };
        let opacity = fraction(&material.opacity, Parameter::Opacity, "opacity");
        let roughness = (material.roughness.as_ref())
            .map_or(0.0, |amount| fraction(amount, Parameter::Roughness, "roughness"));
        let mut paint = |paint: &Paint, parameter, key| {
            self.paint(paint, parameter, &place.key(key), &mut maps)
        };
        let diffuse = paint(&material.diffuse, Parameter::Diffuse, "diffuse");
        let base = MaterialParameters {
            diffuse,
            ambient: material
                .ambient
                .as_ref()
                .map_or(diffuse, |ambient| paint(ambient, Parameter::Ambient, "ambient")),
            specular: paint(&material.specular, Parameter::Specular, "specular"),
            emission: paint(&material.emission, Parameter::Emission, "emission"),
            reflect: paint(&material.reflect, Parameter::Reflect, "reflect"),
            transmit: paint(&material.transmit, Parameter::Transmit, "transmit"),
            absorption: paint(&material.absorption, Parameter::Absorption, "absorption"),
            shininess,
            opacity,
            roughness,
            ..MaterialParameters::BLACK
        };
        if roughness > 0.0 && base.reflect.is_black() && base.transmit.is_black() {
            let idle = Diagnostic::warning(
                "`roughness` blurs `reflect` and `transmit`, and this material has neither",
            );
            self.report.add(
                &place.key("roughness"),
                idle.hint("add `reflect`; the width of a highlight is set by `shininess`"),
            );
        }
        if diffuse.largest() > 10.0 {
            let bright = Diagnostic::warning("`diffuse` is far above 1, which is white");
            self.report.add(
                &place.key("diffuse"),
                bright.hint(r##"for a colour from 0 to 255, write "#rrggbb""##),
            );
        }

        let has_default_diffuse = || !self.is_written(&place.key("diffuse"));
        // If `transmit` and `diffuse` sum to more than 1, the surface returns more light than it
        // receives.
        if base.transmit.largest() + diffuse.largest() > 1.001 && has_default_diffuse() {
            let white = Diagnostic::warning(
                "`transmit` is added to the default `diffuse` of 0.8, so this glass will look white",
            );
            self.report
                .add(&place.key("transmit"), white.hint(r#"for clear glass, add "diffuse": 0"#));
        }

        let mut relief =
            |texture, key| self.texture(texture, Usage::Data, &place.key(key).key("texture"));
        let built = Material {
            base,
            maps,
            ambient_follows_diffuse: material.ambient.is_none(),
            model: material.model,
            ior: material.ior as f32,
            priority: material.priority,
            fresnel: material.fresnel,
            uses_vertex_color: material.vertex_colors,
            bump: material.bump.as_ref().and_then(|bump| {
                Some(Bump { texture: relief(&bump.texture, "bump")?, height: bump.height })
            }),
            normal_map: material.normal_map.as_ref().and_then(|map| {
                let green_is_down = map.convention == Convention::DirectX;
                Some(NormalMap {
                    texture: relief(&map.texture, "normal_map")?,
                    strength: map.strength,
                    green_is_down,
                })
            }),
            displacement: material.displacement.as_ref().and_then(|map| {
                let (texture, edge) =
                    (relief(&map.texture, "displacement")?, map.edge_length.map(|edge| edge.0));
                Some(Displacement {
                    texture,
                    height: map.height,
                    midlevel: map.midlevel,
                    is_vector: map.vector,
                    edge,
                })
            }),
            ..Material::default()
        };
        self.graph.add_material(built)
    }

    /// The constant colour of a parameter. If the parameter is a texture, the texture is added to
    /// `maps` and the constant is white.
    fn paint(
        &mut self,
        paint: &Paint,
        parameter: Parameter,
        place: &JsonPath,
        maps: &mut Maps,
    ) -> Color {
        let texture = match paint {
            Paint::Color(format::Color::Hex(name)) if !name.starts_with('#') => {
                self.named_texture(name, Usage::Color, place)
            }
            Paint::Color(color) => return self.color(color, place).unwrap_or_default(),
            Paint::Texture(texture) => self.inline_texture(texture, Usage::Color, place),
        };
        maps.extend(texture.map(|texture| (parameter, texture)));
        Color::WHITE
    }

    /// Adds the texture of a scalar parameter to `maps`, and returns the constant that it multiplies.
    fn add_map(
        &mut self,
        texture: &Named<format::Texture>,
        parameter: Parameter,
        place: &JsonPath,
        maps: &mut Maps,
    ) -> f32 {
        let usage = if parameter == Parameter::Opacity { Usage::Opacity } else { Usage::Data };
        maps.extend(self.texture(texture, usage, place).map(|texture| (parameter, texture)));
        1.0
    }
}
