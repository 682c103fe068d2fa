//! Textures.

use super::{Color, Encoding, PerAxis, Triple};
use crate::texture::{Interpolation, Wrap};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Texture {
    /// Multiplies (u, v), or the point: the texture repeats this many times a unit.
    #[schemars(extend("default" = 1))]
    pub scale: PerAxis,
    /// Then turns them anticlockwise, in degrees.
    #[schemars(extend("default" = 0))]
    pub rotate: f64,
    /// Then is added to them.
    #[schemars(extend("default" = 0))]
    pub offset: PerAxis,
    /// Multiplies the texture's colours.
    #[schemars(extend("default" = 1))]
    pub multiply: Color,
    #[serde(flatten)]
    pub kind: TextureKind,
}

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum TextureKind {
    /// An image file.
    Image(ImageFile),
    /// Squares, or cubes, of the first and the last colour.
    Checker(Procedure),
    /// Bands of the first and the last colour, across u or x.
    Stripes(Procedure),
    /// The colours in turn, from 0 to 1 along u or x.
    Gradient(Procedure),
    /// A test card of 8 x 8 cells: redder with u, greener with v.
    Grid {},
    /// Smooth, rolling randomness.
    Noise(Fractal),
    /// Creased randomness, like smoke.
    Turbulence(Fractal),
    /// Stirred layers across x, with veins of the first colour.
    Marble(Distorted),
    /// Rings around the y axis.
    Wood(Distorted),
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct ImageFile {
    /// The image file.
    pub file: String,
    /// What lies beyond the edges: one mode, or one for u and one for v.
    #[schemars(extend("default" = "repeat"))]
    pub wrap: Wrapping,
    /// The colour beyond the edges under `"wrap": "border"`.
    #[schemars(extend("default" = 0))]
    pub border: Color,
    /// How texels are blended. The last two use a mip-map, and blur with distance.
    #[schemars(extend("default" = "bilinear"))]
    pub filter: Interpolation,
    /// The corner of the image that is (0, 0).
    #[schemars(extend("default" = "bottom_left"))]
    pub origin: Origin,
    /// Uses one channel as a grey. By default all colours, but for opacity the alpha, if there is one.
    pub channel: Option<Channel>,
    /// What whole numbers stand for. By default `srgb` for colours, and `linear` for height, normals, opacity, shininess and roughness.
    pub encoding: Option<Encoding>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Wrapping {
    Both(Wrap),
    Each([Wrap; 2]),
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Origin {
    BottomLeft,
    TopLeft,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Rgb,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Procedure {
    /// The colour ramp, from the pattern's 0 to its 1.
    #[schemars(length(min = 1), extend("default" = [0, 1]))]
    pub colors: Vec<Color>,
    /// Where on the ramp each colour lies, in rising order. By default evenly spaced.
    pub stops: Option<Vec<f64>>,
    /// Whether the pattern lies on the surface's (u, v), or fills the object's space. By default `surface` for checker, stripes and gradient, and `object` for the others.
    pub space: Option<Space>,
    /// In `object` space, the axis about which `rotate` turns.
    #[schemars(extend("default" = [0, 0, 1]))]
    pub axis: Triple,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Space {
    Surface,
    Object,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Fractal {
    #[serde(flatten)]
    pub procedure: Procedure,
    /// The number of layers of noise, each twice as fine and half as strong as the last.
    #[schemars(range(min = 1, max = 16), extend("default" = 4))]
    pub octaves: u32,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Distorted {
    #[serde(flatten)]
    pub fractal: Fractal,
    /// How far noise bends the pattern.
    #[schemars(extend("default" = 1))]
    pub distortion: f64,
}
