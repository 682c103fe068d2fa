//! The limits on what a scene may ask for. They lie well above real use, so that a typing mistake
//! or a damaged file gives an error message instead of exhausting the machine's memory.

/// The most pixels along one side of an image, whether it is rendered or read.
pub(crate) const IMAGE_SIDE: u32 = 32_768;
/// The most pixels in an image, whether it is rendered or read: 16,384².
pub(crate) const IMAGE_PIXELS: u64 = 1 << 28;
pub(crate) const SAMPLES: u32 = 65_536;
pub(crate) const LIGHT_SAMPLES: u32 = 1024;
pub(crate) const DEPTH: u32 = 64;
pub(crate) const FRAMES: u32 = 100_000;
pub(crate) const SHARDS: u32 = 100_000;
/// The largest radius of a pixel filter, in pixels.
pub(crate) const FILTER_RADIUS: f64 = 8.0;
/// The deepest nesting of groups, definitions and operands.
pub(crate) const NESTING: usize = 64;
/// The deepest nesting of brackets in a scene file.
pub(crate) const JSON_NESTING: usize = 160;
/// The most instances of definitions and models, counted with all nesting expanded.
pub(crate) const INSTANCES: u64 = 4_000_000;
/// The most triangles that tessellating for displacement may make, over the whole scene.
pub(crate) const TESSELLATION: f64 = 20e6;
/// The number of triangles that one set of Bézier patches is made coarser to stay within.
pub(crate) const PATCH_TRIANGLES: usize = 2_000_000;
/// The highest degree of a Bézier patch in a file, along u or v.
pub(crate) const PATCH_DEGREE: usize = 15;
/// The most points in a lathe's profile, or in a prism's outline and holes together.
pub(crate) const CURVE_POINTS: usize = 65_536;
/// The most characters in a formula, and the deepest nesting of its brackets, signs and powers.
pub(crate) const FORMULA_LENGTH: usize = 4096;
pub(crate) const FORMULA_NESTING: usize = 64;
/// The most shapes in one union, intersection or difference, and the most faces in all of them
/// together. Both are counted with every instance expanded.
pub(crate) const CSG_SHAPES: usize = 250_000;
pub(crate) const CSG_FACES: usize = 20_000_000;
/// The largest magnitude of any number in a scene. Its square still fits in an `f32`.
pub(crate) const NUMBER: f64 = 1e15;
/// The most corners in one polygon. Triangulating a concave polygon takes time quadratic in the
/// number of corners.
pub(crate) const POLYGON_CORNERS: usize = 65_536;
/// A file's compressed data may unpack to this many bytes, or to `UNPACKED_RATIO` times the file's
/// length if that is more.
pub(crate) const UNPACKED: usize = 1 << 28;
pub(crate) const UNPACKED_RATIO: usize = 100;
/// The most errors, and the most warnings, that are reported for one scene.
pub(crate) const DIAGNOSTICS: usize = 100;
/// The most surfaces of one interface that a ray takes notice of. Those latest in the file count.
pub(crate) const COINCIDENT_SURFACES: usize = 32;
/// The largest magnitude of a coordinate on a worksheet, and the most pixels and corners there.
pub(crate) const WORKSHEET_COORDINATE: f64 = 1e6;
pub(crate) const WORKSHEET_PIXELS: f64 = 262_144.0;
pub(crate) const WORKSHEET_CORNERS: usize = 1000;
/// The most triangles that the rasteriser takes, after tessellation, and the most samples in its
/// frame buffer.
pub(crate) const FACETS: usize = 16_000_000;
pub(crate) const RASTER_SAMPLES: u64 = 1 << 28;
/// The most segments that a circle may be asked to have in the rasteriser.
pub(crate) const SEGMENTS: u32 = 4096;
/// The steps after which a visibility algorithm gives up, unless it is given another budget.
pub(crate) const VISIBILITY_STEPS: u64 = 1_000_000_000;
/// The most times that a visibility algorithm may split a polygon, since each split takes memory.
pub(crate) const SPLITS: u64 = 4_000_000;
