//! The steps on the way to a picture that can be had as images of their own.

/// A value of each pixel other than its colour, often called an AOV.
///
/// Those before `Albedo` are not filtered, since the mean of two depths or ids is neither: they
/// are those of the sample nearest to the pixel's centre. The last six add up to the picture.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[doc(alias = "AOV")]
pub enum Stage {
    /// The distance along the eye ray; infinite where it meets nothing.
    Depth,
    /// The point, in the scene's coordinates.
    Position,
    /// The normal of the geometry itself, turned towards the eye.
    GeometricNormal,
    /// The shading normal: interpolated, and tilted by relief.
    Normal,
    /// The texture coordinates.
    Uv,
    /// The weights of a triangle's three corners; 0 on round shapes.
    Barycentric,
    /// A number for each object or instance, from 1; 0 for the background.
    ObjectId,
    /// The number of samples in the pixel.
    Samples,
    /// How many boxes, and how many primitives, the eye ray is tested against when it walks alone.
    BvhCost,
    /// The diffuse colour.
    Albedo,
    /// The edges of triangles, dark on a shaded surface.
    Wireframe,
    /// The share of the direct light that is kept from the first surface.
    Shadow,
    /// What the first surface gives off, or the background.
    Emission,
    /// Its ambient term.
    Ambient,
    /// Its diffuse term.
    Diffuse,
    /// Its highlights.
    Specular,
    /// All that arrives by its reflected ray.
    Reflected,
    /// All that arrives by its refracted ray.
    Refracted,
}

impl Stage {
    /// Every stage.
    pub fn all() -> &'static [Self] {
        use Stage::*;
        &[
            Depth,
            Position,
            GeometricNormal,
            Normal,
            Uv,
            Barycentric,
            ObjectId,
            Samples,
            BvhCost,
            Albedo,
            Wireframe,
            Shadow,
            Emission,
            Ambient,
            Diffuse,
            Specular,
            Reflected,
            Refracted,
        ]
    }

    /// The name that the command line and EXR layers use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depth => "depth",
            Self::Position => "position",
            Self::GeometricNormal => "geometric_normal",
            Self::Normal => "normal",
            Self::Uv => "uv",
            Self::Barycentric => "barycentric",
            Self::ObjectId => "object_id",
            Self::Samples => "samples",
            Self::BvhCost => "bvh_cost",
            Self::Albedo => "albedo",
            Self::Wireframe => "wireframe",
            Self::Shadow => "shadow",
            Self::Emission => "emission",
            Self::Ambient => "ambient",
            Self::Diffuse => "diffuse",
            Self::Specular => "specular",
            Self::Reflected => "reflected",
            Self::Refracted => "refracted",
        }
    }

    /// The stage of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all()
            .iter()
            .copied()
            .find(|stage| stage.name().eq_ignore_ascii_case(&name.replace('-', "_")))
    }

    /// The names of its values.
    pub fn channels(self) -> &'static [&'static str] {
        match self {
            Self::Depth => &["Z"],
            Self::Position | Self::GeometricNormal | Self::Normal => &["X", "Y", "Z"],
            Self::Uv => &["U", "V"],
            Self::BvhCost => &["boxes", "primitives"],
            Self::ObjectId | Self::Samples | Self::Wireframe | Self::Shadow => &["Y"],
            _ => &["R", "G", "B"],
        }
    }

    pub(crate) fn is_filtered(self) -> bool {
        self >= Self::Albedo
    }

    /// Its place among the six terms.
    pub(crate) fn term(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Emission as usize)
    }
}
