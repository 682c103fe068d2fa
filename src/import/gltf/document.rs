//! Reading the JSON text of a file, and checking its version and its extensions.

use super::json::Document;
use crate::error::{Diagnostic, shortened};
use crate::import::{Assets, text};

/// The extensions that are read.
const EXTENSIONS: &[&str] = &[
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
];

/// The beginnings of the names of extensions that ask nothing of the picture.
const METADATA: [&str; 3] = ["KHR_xmp", "VRMC_springBone", "EXT_structural_metadata"];

/// Words in the names of extensions without which the shapes are still right.
const APPEARANCE: [&str; 6] =
    ["_materials_", "_texture_", "_lights_", "_animation", "_interactivity", "_techniques_"];

pub(super) fn parse(json: &[u8], assets: &mut Assets) -> Result<Document, Diagnostic> {
    let text =
        text::decode(json).map_err(|_| Diagnostic::error("this is neither glTF text nor a GLB"))?;
    let version_1 = || {
        Diagnostic::error("this is not glTF 2.0, which is the only version that can be read")
            .hint("`asset.version` says which it is")
    };
    let again = |_| serde_json::from_slice(&with_integers(text.as_bytes()));
    let document: Document = serde_json::from_str(&text).or_else(again).map_err(|cause| {
        if serde_json::from_str::<serde_json::Value>(&text).is_ok_and(|value| {
            value["asset"]["version"].as_str().is_some_and(|v| v.starts_with('1'))
        }) {
            return version_1();
        }
        let line_start: usize =
            text.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
        let (at, message) = (line_start + cause.column().saturating_sub(1), cause.to_string());
        let message =
            message.rsplit_once(" at line").map_or(message.as_str(), |(before, _)| before);
        Diagnostic::error(format!("this is not valid glTF: {}", shortened(message)))
            .at(text.as_bytes(), at..at + 1)
    })?;
    if !document.asset.version.starts_with('2') {
        return Err(version_1());
    }
    check_extensions(&document, assets)?;
    if !document.animations.is_empty() {
        assets.ignore("its animations");
    }
    Ok(document)
}

/// Refuses a file whose geometry needs an extension that is not read, and notes any other such.
fn check_extensions(document: &Document, assets: &mut Assets) -> Result<(), Diagnostic> {
    let is_lacking = |name: &&String| {
        !EXTENSIONS.contains(&name.as_str())
            && !METADATA.iter().any(|start| name.starts_with(start))
    };
    let mut required = document.extensions_required.iter().filter(is_lacking);
    if let Some(name) = required.find(|name| !APPEARANCE.iter().any(|word| name.contains(word))) {
        let lacking = format!("the file requires {}, which lancer lacks", shortened(name));
        return Err(Diagnostic::error(lacking).hint("export it again without that extension"));
    }
    // Not every exporter lists all that it uses.
    let of_materials = document.materials.iter().flat_map(|each| each.extensions.others.keys());
    let all =
        document.extensions_required.iter().chain(&document.extensions_used).chain(of_materials);
    all.filter(is_lacking).for_each(|name| assets.ignore(shortened(name)));
    Ok(())
}

/// Rewrites whole numbers such as `4.0` as integers, which JSON does not tell apart but `serde`
/// does. Spaces fill the rest of each, so that errors keep their places.
fn with_integers(json: &[u8]) -> Vec<u8> {
    let (mut json, mut at, mut is_in_string) = (json.to_vec(), 0, false);
    while let Some(&byte) = json.get(at) {
        at += match byte {
            b'\\' if is_in_string => 2,
            b'0'..=b'9' if !is_in_string => {
                let (value, length) =
                    fast_float2::parse_partial::<f64, _>(&json[at..]).unwrap_or((0.5, 1));
                let digits = (value as u64).to_string();
                if value == value as u64 as f64 && digits.len() <= length {
                    json[at..at + length].fill(b' ');
                    json[at..at + digits.len()].copy_from_slice(digits.as_bytes());
                }
                length
            }
            _ => {
                is_in_string ^= byte == b'"';
                1
            }
        };
    }
    json
}
