//! The formats that lancer does not read. They are recognised so that an error can say what to do.

use crate::error::Diagnostic;
use memchr::memmem;
use std::path::Path;

const BY_BLENDER: &str = "import it in Blender, and choose File > Export > glTF 2.0";
const BY_ASSIMP: &str =
    "convert it with `assimp export FILE model.glb`, or import it in Blender and export glTF 2.0";
const BY_FREECAD: &str = "open it in FreeCAD, and export it as glTF, 3MF or STL";
const BY_CLOUDCOMPARE: &str = "open it in CloudCompare, and save it as PLY";
const BY_ITS_PROGRAM: &str = "export it as glTF, OBJ or STL from the program that made it";

/// Each format's name, its extensions, texts that lie near the start of its files, and the remedy.
const FORMATS: &[(&str, &[&str], &[&str], &str)] = &[
    (
        "a Git LFS pointer",
        &[],
        &["version https://git-lfs"],
        "fetch the real file with `git lfs pull`",
    ),
    (
        "a web page",
        &[],
        &["<!doctype html", "<html"],
        "download the raw file, not the page that shows it",
    ),
    ("an FBX file", &["fbx"], &["kaydara fbx binary", "; fbx "], BY_ASSIMP),
    ("a USD file", &["usd", "usda", "usdc", "usdz"], &["pxr-usdc", "#usda "], BY_BLENDER),
    ("a COLLADA file", &["dae", "zae"], &["<collada"], BY_ASSIMP),
    ("a STEP file", &["step", "stp", "stpz"], &["iso-10303-21"], BY_FREECAD),
    ("an IGES file", &["iges", "igs"], &[], BY_FREECAD),
    (
        "a Blender file",
        &["blend", "blend1"],
        &["blender-v", "blender_v", "blender17-"],
        "open it in Blender, and choose File > Export > glTF 2.0",
    ),
    ("an Alembic file", &["abc"], &[], BY_BLENDER),
    ("a 3DS file", &["3ds"], &[], BY_ASSIMP),
    (
        "an X3D or VRML file",
        &["x3d", "wrl", "vrml"],
        &["#vrml v", "<x3d"],
        "open it in MeshLab, and export it as PLY or OBJ",
    ),
    ("an AMF file", &["amf"], &["<amf"], "open it in a slicer, and export it as 3MF"),
    ("a DXF or DWG drawing", &["dxf", "dwg"], &[], BY_ITS_PROGRAM),
    (
        "a laser scan",
        &["las", "laz", "e57", "ptx", "pcd"],
        &["astm-e57", "# .pcd v"],
        BY_CLOUDCOMPARE,
    ),
    ("a bare Draco file", &["drc"], &[], "convert it with `draco_decoder -i FILE -o model.ply`"),
    (
        "a modelling program's own file",
        &["max", "c4d", "ma", "mb", "skp", "3dm", "sldprt", "f3d", "fcstd", "scad", "ztl"],
        &[],
        BY_ITS_PROGRAM,
    ),
    (
        "an archive",
        &["zip", "7z", "rar", "tar", "tgz", "xz", "bz2", "zst"],
        &[],
        "unpack it, and name the model in it",
    ),
];

/// The error for a file that could not be read, if it is of a known other format.
pub(crate) fn recognize(path: &Path, bytes: &[u8]) -> Option<Diagnostic> {
    let (start, extension) =
        (bytes[..bytes.len().min(400)].to_ascii_lowercase(), super::extension(path));
    // The name of a format may also be in a comment of a damaged scene or model. So a signature
    // must come first, or else follow the prologue of an XML file.
    let has = |signature: &&str| match start.starts_with(b"<") {
        true => memmem::find(&start, signature.as_bytes()).is_some(),
        false => start.trim_ascii_start().starts_with(signature.as_bytes()),
    };
    let by_content = FORMATS.iter().find(|(_, _, signatures, _)| signatures.iter().any(has));
    let by_name = || FORMATS.iter().find(|(_, extensions, ..)| extensions.contains(&&*extension));
    let (name, _, _, remedy) = by_content.or_else(by_name)?;
    Some(Diagnostic::error(format!("this is {name}, which lancer does not read")).hint(remedy))
}
