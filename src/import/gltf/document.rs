//! Reading the JSON text of a file, and checking its version and its extensions.

use super::json::Document;
use crate::error::{Diagnostic, shortened};
use crate::import::text;

const EXTENSIONS: &[&str] = &[
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
];

pub(super) fn parse(json: &[u8]) -> Result<Document, Diagnostic> {
    let text =
        text::decode(json).map_err(|_| Diagnostic::error("this is neither glTF text nor a GLB"))?;
    let version_1 = || {
        Diagnostic::error("this is not glTF 2.0, which is the only version that can be read")
            .hint("`asset.version` says which it is")
    };
    let document: Document = serde_json::from_str(&text).map_err(|cause| {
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
    let lacking: Vec<_> = document
        .extensions_required
        .iter()
        .filter(|name| !EXTENSIONS.contains(&name.as_str()))
        .map(|name| shortened(name))
        .collect();
    if !lacking.is_empty() {
        return Err(Diagnostic::error(format!(
            "the file requires {}, which lancer lacks",
            lacking.join(" and ")
        ))
        .hint("export it again without that extension"));
    }
    Ok(document)
}
