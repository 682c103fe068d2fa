//! MTL, the material libraries of OBJ files.
//!
//! An error in a library never stops a render: the statement is skipped with a warning.

mod map;

use super::words::{Words, without_comment};
use super::{Assets, paths::Finder, text};
use crate::error::Diagnostic;
use crate::material::{
    Bump, Displacement, Material, MaterialParameters, MetalRough, NormalMap, Parameter,
};
use crate::math::Color;
use map::Map;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The height of a bump or displacement of 1, as a fraction of the model's size. MTL itself gives
/// these heights no unit.
const RELIEF_SHARE: f64 = 0.005;

/// Finds the files named on a `mtllib` line. The line is first tried as one name that may contain
/// spaces. Failing that, it is split into several names, in which `\ ` stands for a space.
pub(super) fn find_libraries(
    finder: &mut Finder,
    model: &Path,
    names: &str,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut find = |name: &str| finder.find_for_model(model, name.trim_matches('"'));
    let missing = match find(names).or_else(|missing| find(without_comment(names)).or(Err(missing)))
    {
        Ok(file) => return Ok(vec![file]),
        Err(missing) => missing,
    };
    let escaped = without_comment(names).replace("\\ ", "\0");
    let each = escaped.split_whitespace().take(100);
    let found = Vec::from_iter(each.filter_map(|name| find(&name.replace('\0', " ")).ok()));
    if found.is_empty() { Err(missing) } else { Ok(found) }
}

/// The materials that a model's libraries define.
#[derive(Default)]
pub(super) struct Library {
    by_name: HashMap<String, Material>,
    /// The names with a word that may be a comment, by what comes before that word.
    commented: HashMap<String, String>,
}

impl Library {
    /// Finds a material. If the name is not defined as it stands, either its use or its definition
    /// may have had a comment.
    pub fn get(&self, name: &str) -> Option<&Material> {
        let names =
            [name, without_comment(name), self.commented.get(name).map_or(name, |whole| whole)];
        names.into_iter().find_map(|name| self.by_name.get(name))
    }

    fn insert(&mut self, name: String, material: Material) {
        if without_comment(&name) != name {
            self.commented.insert(without_comment(&name).to_owned(), name.clone());
        }
        self.by_name.insert(name, material);
    }
}

/// Adds a library's materials to `defined`. `size` is the model's size, which scales bump and
/// displacement heights.
pub(super) fn read(
    path: &Path,
    size: f64,
    assets: &mut Assets,
    defined: &mut Library,
) -> Result<(), Diagnostic> {
    let bytes = assets.read(path)?;
    let text = text::without_wide_encoding(&bytes);
    let mut words = Words::new(&text);
    let mut entries: Vec<(String, Entry)> = Vec::new();
    while words.has_more() {
        // Finding an error's line number means scanning all the text before it. Once warnings are
        // no longer shown, drop the text already read so that this costs nothing.
        if !assets.wants_warnings() {
            words = words.restarted();
        }
        let keyword = words.word().to_ascii_lowercase();
        if keyword == b"newmtl" {
            entries.push((words.name(), Entry::default()));
        } else if let Some((_, entry)) = entries.last_mut()
            && let Err(wrong) = entry.statement(&keyword, &mut words, path, assets)
        {
            assets.warn(wrong.in_file(path));
        }
        words.skip_line();
    }
    for (name, entry) in entries {
        defined.insert(name, entry.material(size * RELIEF_SHARE));
    }
    Ok(())
}

/// A material's statements, as written.
#[derive(Default)]
struct Entry {
    diffuse: Option<Color>,
    ambient: Option<Color>,
    specular: Option<Color>,
    emission: Option<Color>,
    filter: Option<Color>,
    exponent: Option<f32>,
    ior: Option<f32>,
    dissolve: Option<f32>,
    transparency: Option<f32>,
    illumination: Option<f32>,
    roughness: Option<f32>,
    metallic: Option<f32>,
    maps: Vec<(Parameter, Map)>,
    bump: Option<Map>,
    normals: Option<Map>,
    displacement: Option<Map>,
}

impl Entry {
    fn statement(
        &mut self,
        keyword: &[u8],
        words: &mut Words,
        path: &Path,
        assets: &mut Assets,
    ) -> Result<(), Diagnostic> {
        let mut map = |words: &mut Words| Map::read(words, path, assets);
        match keyword {
            b"kd" => self.diffuse = Some(color(words)?),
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
            _ => {}
        }
        Ok(())
    }

    fn material(self, relief_height: f64) -> Material {
        let has_map = |parameter| self.maps.iter().any(|(mapped, _)| *mapped == parameter);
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
        if matches!(illumination, 6 | 7) {
            let clear = if opacity < 1.0 { 1.0 - opacity } else { 1.0 - specular.mean().min(1.0) };
            base = MaterialParameters {
                transmit: self.filter.unwrap_or(Color::WHITE) * clear,
                diffuse: diffuse * opacity,
                ambient: base.ambient * opacity,
                opacity: 1.0,
                ..base
            };
        }
        let is_physical = self.roughness.or(self.metallic).is_some()
            || has_map(Parameter::Roughness)
            || has_map(Parameter::Metallic);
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
        Material {
            base,
            maps: maps
                .map(|(parameter, map)| (*parameter, map.texture(Some(*parameter))))
                .collect(),
            ambient_follows_diffuse: !has_own_ambient,
            ior: self.ior.filter(|ior| (0.01..=100.0).contains(ior)).unwrap_or(1.5),
            fresnel: illumination == 7,
            is_unlit: illumination == 0,
            metal_rough: is_physical.then_some(metal_rough),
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
        }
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
