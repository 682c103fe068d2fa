//! Arbitrary output variables (AOVs): intermediate results that can be saved as images.

/// A value of each pixel other than its colour, often called an AOV.
///
/// The stages before `Albedo` are not filtered, because a mean of two depths or ids is meaningless.
/// They take the value of the sample nearest to the pixel's centre. The six stages from `Emission`
/// to `Refracted` add up to the picture.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[doc(alias = "AOV")]
pub enum Stage {
    /// The distance along the eye ray; infinite where it meets nothing.
    Depth,
    /// The hit point, in the scene's coordinates.
    Position,
    /// The normal of the geometry itself, turned towards the eye.
    GeometricNormal,
    /// The shading normal, after interpolation, normal mapping and bump mapping.
    Normal,
    /// The texture coordinates.
    Uv,
    /// The weights of a triangle's three corners; 0 on round shapes.
    Barycentric,
    /// A number for each object or instance, from 1; 0 for the background.
    ObjectId,
    /// The number of samples in the pixel.
    Samples,
    /// How many boxes and primitives the eye ray is tested against in a single-ray BVH traversal.
    BvhCost,
    /// The diffuse colour.
    Albedo,
    /// The edges of triangles, dark on a shaded surface.
    Wireframe,
    /// The fraction of the direct light that is blocked before it reaches the first surface.
    Shadow,
    /// The light that the first surface emits, or the background.
    Emission,
    /// The ambient term at the first surface.
    Ambient,
    /// The diffuse term at the first surface.
    Diffuse,
    /// The specular highlights at the first surface.
    Specular,
    /// All light that arrives along the first surface's reflected ray.
    Reflected,
    /// All light that arrives along the first surface's refracted ray.
    Refracted,
    /// Ambient occlusion: the share of the first surface's hemisphere that is open, which is 1 where
    /// nothing is near.
    #[doc(alias = "AO")]
    Occlusion,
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
            Occlusion,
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
            Self::Occlusion => "occlusion",
        }
    }

    /// The stage of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all()
            .iter()
            .copied()
            .find(|stage| stage.name().eq_ignore_ascii_case(&name.replace('-', "_")))
    }

    /// The names of the stage's channels.
    pub fn channels(self) -> &'static [&'static str] {
        match self {
            Self::Depth => &["Z"],
            Self::Position | Self::GeometricNormal | Self::Normal => &["X", "Y", "Z"],
            Self::Uv => &["U", "V"],
            Self::BvhCost => &["boxes", "primitives"],
            Self::ObjectId | Self::Samples | Self::Wireframe | Self::Shadow | Self::Occlusion => {
                &["Y"]
            }
            _ => &["R", "G", "B"],
        }
    }

    pub(crate) fn is_filtered(self) -> bool {
        self >= Self::Albedo
    }

    /// The stage's index among the six that add up to the picture, or `None` for any other.
    pub(crate) fn term(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Emission as usize).filter(|_| self <= Self::Refracted)
    }
}
