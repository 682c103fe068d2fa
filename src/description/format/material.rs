//! Materials and their relief.

use super::{Fraction, Named, NotNegative, Positive, Texture};
use crate::material::LightingModel;
use schemars::JsonSchema;
use serde::Deserialize;

/// A colour, the name of a texture, or a texture.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Paint {
    Color(super::Color),
    Texture(Box<Texture>),
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Amount<N> {
    Number(N),
    Texture(Named<Texture>),
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Material {
    /// The share of light that is scattered in all directions.
    #[schemars(extend("default" = 0.8))]
    pub diffuse: Paint,
    /// The share of ambient light that is returned. By default the same as `diffuse`.
    pub ambient: Option<Paint>,
    /// The colour of highlights.
    #[schemars(extend("default" = 0))]
    pub specular: Paint,
    /// The exponent of the highlight: the greater, the smaller.
    #[schemars(extend("default" = 32))]
    pub shininess: Amount<NotNegative>,
    /// The formula of the highlight.
    #[schemars(extend("default" = "blinn_phong"))]
    pub model: LightingModel,
    /// The light that the surface gives off. It lights nothing else.
    #[schemars(extend("default" = 0))]
    pub emission: Paint,
    /// The weight of the mirror ray.
    #[schemars(extend("default" = 0))]
    pub reflect: Paint,
    /// The weight of the refracted ray, and the share of light in the shadow.
    #[schemars(extend("default" = 0))]
    pub transmit: Paint,
    /// Blurs `reflect` and `transmit`, from 0 for a polished surface to 1. The facets have the GGX distribution, with α = roughness². By default 0.
    pub roughness: Option<Amount<Fraction>>,
    /// The index of refraction, relative to what surrounds the body. With a `priority` it is absolute.
    #[schemars(range(min = 0.01, max = 100), extend("default" = 1.5))]
    pub ior: f64,
    /// Where bodies with priorities overlap, the highest fills the space, and the others' surfaces there do not exist.
    #[schemars(range(min = -1_000_000, max = 1_000_000))]
    pub priority: Option<i32>,
    /// Moves the share of `transmit` that real glass would reflect to `reflect`.
    #[schemars(extend("default" = false))]
    pub fresnel: bool,
    /// By Beer's law, a ray that travels d inside the body keeps exp(−absorption · d).
    #[schemars(extend("default" = 0))]
    pub absorption: Paint,
    /// How much of the surface is there, from 0 to 1. Rays and light pass the rest unbent.
    #[schemars(extend("default" = 1))]
    pub opacity: Amount<Fraction>,
    /// Whether the `colors` of an object, or those of a model's vertices, multiply `diffuse`.
    #[schemars(extend("default" = true))]
    pub vertex_colors: bool,
    /// Lights the surface as if it were raised.
    pub bump: Option<Bump>,
    /// Lights the surface with the normals of a texture.
    pub normal_map: Option<NormalMap>,
    /// Really moves the surface.
    pub displacement: Option<Displacement>,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Bump {
    /// The height field.
    pub texture: Named<Texture>,
    /// The height where the texture is 1, in the object's own units.
    #[schemars(extend("default" = 0.02))]
    pub height: f64,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct NormalMap {
    /// Normals in tangent space.
    pub texture: Named<Texture>,
    /// Multiplies their tilt.
    #[schemars(extend("default" = 1))]
    pub strength: f64,
    /// Whether green points up the image (`opengl`) or down (`directx`).
    #[schemars(extend("default" = "opengl"))]
    pub convention: Convention,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Convention {
    OpenGl,
    DirectX,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Displacement {
    /// The height field, or the vectors.
    pub texture: Named<Texture>,
    /// How far the surface moves where the texture is 1, in the object's own units.
    #[schemars(extend("default" = 0.1))]
    pub height: f64,
    /// Is subtracted from the texture first: 0.5 lets the surface move both ways.
    #[schemars(extend("default" = 0))]
    pub midlevel: f64,
    /// Whether red, green and blue move the surface along +u, +v and the normal.
    #[schemars(extend("default" = false))]
    pub vector: bool,
    /// The length of the triangles' edges, in the object's own units. By default the object gets about 250,000 triangles.
    pub edge_length: Option<Positive>,
}
