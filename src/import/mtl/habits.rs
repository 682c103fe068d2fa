//! What exporters mean by statements that the format defines otherwise. `docs/models.md` gives the
//! reasons at length.

use super::entry::Entry;
use crate::material::Parameter;
use crate::math::Color;
use memchr::memmem;

/// Blender writes a roughness r as the exponent `1000·(1 − r)²`.
const BLENDER_EXPONENT: f32 = 1000.0;

#[derive(Clone, Copy)]
pub(super) enum Exporter {
    Blender,
    MeshLab,
    Unknown,
}

impl Exporter {
    /// Both programs name themselves in a comment at the top of a library.
    pub fn of(library: &[u8]) -> Self {
        let start = library[..library.len().min(200)].to_ascii_lowercase();
        match start.trim_ascii_start() {
            start if start.starts_with(b"# blender") => Self::Blender,
            start if memmem::find(start, b"converted by meshlab").is_some() => Self::MeshLab,
            _ => Self::Unknown,
        }
    }
}

impl Entry {
    /// Rewrites the statements so that they say by the format's rules what their exporter meant.
    pub fn correct(&mut self, exporter: Exporter, has_vertex_colors: bool) {
        // For years MeshLab and photogrammetry tools wrote the opacity as `Tr`, and nobody exports
        // a surface in order that it be invisible. Under the models for glass it does mean clear.
        if self.dissolve.is_none() && self.transparency == Some(1.0) && !self.is_glass() {
            self.transparency = None;
        }
        if self.is_in_bytes() {
            let shares =
                [&mut self.diffuse, &mut self.ambient, &mut self.specular, &mut self.filter];
            for share in shares.into_iter().flatten().filter(|share| share.largest() > 1.0) {
                *share = *share * (1.0 / 255.0);
            }
        }
        match exporter {
            Exporter::Blender => self.correct_blender(),
            // MeshLab's `Kd` is the colour of a face, which is the mean of its vertices' colours.
            // A texture shows the same colours once more.
            Exporter::MeshLab if has_vertex_colors => match self.has_map(Parameter::Diffuse) {
                true => self.hides_vertex_colors = true,
                false => (self.diffuse, self.ambient) = (Some(Color::WHITE), None),
            },
            Exporter::MeshLab | Exporter::Unknown => {}
        }
    }

    /// Blender's material is metallic-roughness. For a metal it writes `illum 3`, or 6 if that is
    /// also transparent, with the metalness as `Ka` or `map_refl`. Its `map_Ns` is roughness.
    fn correct_blender(&mut self) {
        let roughness_maps = self.maps.extract_if(.., |map| map.0 == Parameter::Shininess);
        let roughness_map = roughness_maps.last().map(|(_, map)| map);
        self.maps.extend(self.reflection.take().map(|map| (Parameter::Metallic, map)));
        if matches!(self.illumination, Some(3.0 | 6.0)) {
            self.metallic = self.metallic.or(self.ambient.take().map(Color::mean)).or(Some(0.0));
            self.illumination = Some(2.0);
        }
        if self.is_physical() {
            let of_exponent = |exponent: f32| 1.0 - (exponent / BLENDER_EXPONENT).min(1.0).sqrt();
            self.roughness = self.roughness.or(self.exponent.map(of_exponent));
            self.maps.extend(roughness_map.map(|map| (Parameter::Roughness, map)));
        } else if let Some(map) = roughness_map {
            // Maps multiply, so 1 − r twice over gives the square.
            let smoothness = (Parameter::Shininess, map.inverted());
            self.maps.extend([smoothness.clone(), smoothness]);
            self.exponent = Some(BLENDER_EXPONENT);
        }
    }
}
