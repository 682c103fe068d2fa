//! The limits on what a scene may ask for. They lie well above real use, and turn a slip of the
//! keyboard or a damaged file into a message instead of a machine that runs out of memory.

/// Pixels along one side of an image, rendered or read.
pub(crate) const IMAGE_SIDE: u32 = 32_768;
/// Pixels in an image, rendered or read: 16,384².
pub(crate) const IMAGE_PIXELS: u64 = 1 << 28;
pub(crate) const SAMPLES: u32 = 65_536;
pub(crate) const LIGHT_SAMPLES: u32 = 1024;
pub(crate) const DEPTH: u32 = 64;
pub(crate) const FRAMES: u32 = 100_000;
pub(crate) const SHARDS: u32 = 100_000;
/// In pixels.
pub(crate) const FILTER_RADIUS: f64 = 8.0;
/// Groups and definitions within one another.
pub(crate) const NESTING: usize = 64;
/// Brackets within one another in a scene file.
pub(crate) const JSON_NESTING: usize = 160;
/// Appearances of definitions and models, when all are written out.
pub(crate) const INSTANCES: u64 = 4_000_000;
/// Triangles made by all displacements together.
pub(crate) const TESSELLATION: f64 = 20e6;
/// The size of any number in a scene. Its square still fits in an `f32`.
pub(crate) const NUMBER: f64 = 1e15;
/// Corners of one polygon. Cutting up a concave one takes time in proportion to their square.
pub(crate) const POLYGON_CORNERS: usize = 65_536;
/// Errors and warnings reported for one scene.
pub(crate) const DIAGNOSTICS: usize = 100;
