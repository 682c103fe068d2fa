//! The transforms of an object.

use super::Triple;
use schemars::JsonSchema;
use serde::Deserialize;

/// One transform. Give exactly one key.
#[derive(Deserialize, JsonSchema)]
#[schemars(rename = "Transform")]
pub(crate) struct TransformStep {
    /// Moves by this vector.
    pub translate: Option<Triple>,
    /// Turns about an axis through the origin.
    pub rotate: Option<Rotation>,
    /// Scales about the origin, by one factor or one for each axis.
    pub scale: Option<Factors>,
    /// Slants.
    pub shear: Option<Shear>,
    /// Mirrors in the plane through the origin that has this normal.
    pub mirror: Option<Triple>,
    /// A 4 x 4 matrix for column vectors, row by row. Its last row is (0, 0, 0, 1).
    pub matrix: Option<[[f64; 4]; 4]>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Factors {
    All(f64),
    Each(Triple),
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Rotation {
    /// The axis.
    #[schemars(extend("default" = [0, 1, 0]))]
    pub axis: Triple,
    /// The angle, anticlockwise as seen from the tip of the axis.
    pub degrees: f64,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Shear {
    /// x grows by this times y.
    #[schemars(extend("default" = 0))]
    pub xy: f64,
    /// x grows by this times z.
    #[schemars(extend("default" = 0))]
    pub xz: f64,
    /// y grows by this times x.
    #[schemars(extend("default" = 0))]
    pub yx: f64,
    /// y grows by this times z.
    #[schemars(extend("default" = 0))]
    pub yz: f64,
    /// z grows by this times x.
    #[schemars(extend("default" = 0))]
    pub zx: f64,
    /// z grows by this times y.
    #[schemars(extend("default" = 0))]
    pub zy: f64,
}
