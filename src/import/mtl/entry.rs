//! The statements of one material.

use super::map::Map;
use crate::error::{Diagnostic, shortened};
use crate::import::{Assets, text, words::Words};
use crate::material::Parameter;
use crate::math::Color;
use std::path::Path;

/// A material's statements, as written.
#[derive(Default)]
pub(super) struct Entry {
    pub diffuse: Option<Color>,
    pub ambient: Option<Color>,
    pub specular: Option<Color>,
    pub emission: Option<Color>,
    pub filter: Option<Color>,
    pub exponent: Option<f32>,
    pub ior: Option<f32>,
    pub dissolve: Option<f32>,
    pub transparency: Option<f32>,
    pub illumination: Option<f32>,
    pub roughness: Option<f32>,
    pub metallic: Option<f32>,
    pub maps: Vec<(Parameter, Map)>,
    pub bump: Option<Map>,
    pub normals: Option<Map>,
    pub displacement: Option<Map>,
    pub reflection: Option<Map>,
    pub hides_vertex_colors: bool,
}

impl Entry {
    pub fn statement(
        &mut self,
        keyword: &[u8],
        words: &mut Words,
        path: &Path,
        assets: &mut Assets,
    ) -> Result<(), Diagnostic> {
        let mut map = |words: &mut Words| Map::read(words, path, assets);
        match &keyword.to_ascii_lowercase()[..] {
            b"kd" => return self.read_diffuse(words),
            b"ka" => self.ambient = Some(color(words)?),
            b"ks" => self.specular = Some(color(words)?),
            b"ke" => self.emission = Some(color(words)?),
            b"tf" | b"kt" => self.filter = Some(color(words)?),
            b"ns" => self.exponent = Some(number(words)?),
            b"ni" => self.ior = Some(number(words)?),
            b"d" => self.dissolve = Some(number(words)?),
            b"tr" => self.transparency = Some(number(words)?),
            b"illum" => self.illumination = Some(number(words)?),
            b"pr" => self.roughness = Some(number(words)?),
            b"pm" => self.metallic = Some(number(words)?),
            b"map_kd" => self.maps.push((Parameter::Diffuse, map(words)?)),
            b"map_ka" => self.maps.push((Parameter::Ambient, map(words)?)),
            b"map_ks" => self.maps.push((Parameter::Specular, map(words)?)),
            b"map_ke" => self.maps.push((Parameter::Emission, map(words)?)),
            b"map_ns" => self.maps.push((Parameter::Shininess, map(words)?)),
            b"map_d" => self.maps.push((Parameter::Opacity, map(words)?)),
            b"map_pr" => self.maps.push((Parameter::Roughness, map(words)?)),
            b"map_pm" => self.maps.push((Parameter::Metallic, map(words)?)),
            b"bump" | b"map_bump" => match map(words)? {
                // Blender and others write their normal maps under this keyword.
                normals if normals.looks_like_normals() => self.normals = Some(normals),
                heights => self.bump = Some(heights),
            },
            b"norm" | b"map_kn" => self.normals = Some(map(words)?),
            b"disp" | b"map_disp" => self.displacement = Some(map(words)?),
            b"map_refl" => self.reflection = Some(map(words)?),
            // These only qualify other statements: a clear coat, anisotropy or a reflection map.
            b"pcr" | b"anisor" | b"sharpness" | b"map_aat" => {}
            // Exporters write many statements with the value 0, which asks for nothing.
            _ if is_zero(words) => {}
            _ => assets.ignore(format!("the statement `{}`", shortened(&text::string(keyword)))),
        }
        Ok(())
    }

    /// Reads `Kd`. The error for one that [runs up to 255](Self::is_in_bytes) is only a warning.
    fn read_diffuse(&mut self, words: &mut Words) -> Result<(), Diagnostic> {
        words.has_word();
        let start = words.position();
        self.diffuse = Some(color(words)?);
        if self.is_in_bytes() {
            let bright = "this colour is far above 1, which is white";
            let hint = "the material's colours are taken to run from 0 to 255";
            return Err(words.error_at(start..words.position(), bright).hint(hint));
        }
        Ok(())
    }

    /// Whether its colours seem to run from 0 to 255. Only `Kd` can tell, since a lamp is often given
    /// a great `Ka` on purpose.
    pub fn is_in_bytes(&self) -> bool {
        self.diffuse.is_some_and(|color| color.largest() > 10.0 && color.largest() <= 255.0)
    }

    pub fn has_map(&self, parameter: Parameter) -> bool {
        self.maps.iter().any(|(mapped, _)| *mapped == parameter)
    }

    /// Whether its illumination model has refraction.
    pub fn is_glass(&self) -> bool {
        matches!(self.illumination.map(f32::trunc), Some(6.0 | 7.0))
    }

    /// Whether it is given by metalness and roughness.
    pub fn is_physical(&self) -> bool {
        self.roughness.or(self.metallic).is_some()
            || self.has_map(Parameter::Roughness)
            || self.has_map(Parameter::Metallic)
    }
}

fn number(words: &mut Words) -> Result<f32, Diagnostic> {
    if words.clone().word().eq_ignore_ascii_case(b"-halo") {
        words.word();
    }
    let value = words.number()? as f32;
    if value.is_finite() { Ok(value.max(0.0)) } else { Err(words.expected("a finite number")) }
}

/// Reads a colour, written as `r g b` or as one number for grey.
fn color(words: &mut Words) -> Result<Color, Diagnostic> {
    let red = number(words)?;
    Ok(if words.has_word() {
        Color::new(red, number(words)?, number(words)?)
    } else {
        Color::grey(red)
    })
}

/// Whether the rest of a line has no word but the number 0.
fn is_zero(words: &mut Words) -> bool {
    std::iter::from_fn(|| words.optional_number()).all(|number| number == 0.0) && !words.has_word()
}
