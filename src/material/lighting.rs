//! The local lighting models of Lambert, Phong and Blinn.
//!
//! ```text
//! local = emission + ambient·Ia + Σ lights  Il · (diffuse·N·L + specular·highlight)
//! ```
//!
//! N is the shading normal, L points to the light and V to the eye.

use crate::math::{Color, Direction, optics::reflect};

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LightingModel {
    Phong,
    #[default]
    BlinnPhong,
}

/// A material's values at one point, after its textures have been read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finish {
    pub diffuse: Color,
    pub ambient: Color,
    pub specular: Color,
    pub shininess: f32,
    pub emission: Color,
    pub reflect: Color,
    pub transmit: Color,
    pub opacity: f32,
    /// A ray that travels `d` inside the body keeps `exp(−absorption·d)`.
    pub absorption: Color,
}

impl Default for Finish {
    fn default() -> Self {
        Self { diffuse: Color::grey(0.8), ambient: Color::grey(0.8), ..Self::BLACK }
    }
}

/// The shares of one light that a surface sends to the eye.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Response {
    pub diffuse: Color,
    pub specular: Color,
}

impl Finish {
    pub const BLACK: Self = Self {
        diffuse: Color::BLACK,
        ambient: Color::BLACK,
        specular: Color::BLACK,
        shininess: 32.0,
        emission: Color::BLACK,
        reflect: Color::BLACK,
        transmit: Color::BLACK,
        opacity: 1.0,
        absorption: Color::BLACK,
    };

    /// A light behind the surface adds nothing, not even a highlight.
    #[inline]
    pub fn response(
        &self,
        model: LightingModel,
        normal: Direction,
        to_light: Direction,
        to_eye: Direction,
    ) -> Response {
        let lambert = normal.dot(&to_light);
        if lambert <= 0.0 {
            return Response::default();
        }
        let highlight = match model {
            _ if self.specular.is_black() => 0.0,
            LightingModel::Phong => phong(normal, to_light, to_eye, self.shininess),
            LightingModel::BlinnPhong => blinn_phong(normal, to_light, to_eye, self.shininess),
        };
        Response { diffuse: self.diffuse * lambert, specular: self.specular * highlight }
    }

    /// The share of a shadow ray's light that passes the surface: through its holes, or through it.
    #[inline]
    pub fn passes(&self) -> Color {
        Color::grey(1.0 - self.opacity) + self.transmit * self.opacity
    }
}

/// Phong's highlight, `(R·V)^n`, where `R = 2(N·L)N − L` is the light's mirror direction.
#[inline]
fn phong(normal: Direction, to_light: Direction, to_eye: Direction, shininess: f32) -> f32 {
    lobe(reflect(-to_light, normal).dot(&to_eye), shininess)
}

/// Blinn's highlight, `(N·H)^n`, where `H` is the unit vector halfway between light and eye.
/// For one exponent it is wider than Phong's: `4n` gives about the same size.
///
/// A common slip is `H = (L + V)/2`, which is too short, and dims the highlight.
#[inline]
fn blinn_phong(normal: Direction, to_light: Direction, to_eye: Direction, shininess: f32) -> f32 {
    let halfway = to_light + to_eye;
    lobe(normal.dot(&halfway) / halfway.norm(), shininess)
}

/// `max(0, cosine)^n`. The power is slow, and below `exp(−n(1 − cosine))`, so it is skipped where
/// that is under a millionth.
#[inline]
fn lobe(cosine: f32, n: f32) -> f32 {
    if cosine > 0.0 && n * (1.0 - cosine) < 14.0 { cosine.min(1.0).powf(n) } else { 0.0 }
}
