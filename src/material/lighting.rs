//! The local lighting models of Lambert, Phong and Blinn.
//!
//! ```text
//! local = emission + ambient·Ia + Σ lights  Il · (diffuse·N·L + specular·highlight)
//! ```
//!
//! N is the shading normal, L points to the light and V to the eye.

use super::PbrParameters;
use crate::math::{Color, Direction, optics::reflect, power};

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    serde::Serialize,
    serde::Deserialize,
    schemars::JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LightingModel {
    Phong,
    #[default]
    BlinnPhong,
}

/// A material's values at one point, after its textures have been read.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct MaterialParameters {
    pub diffuse: Color,
    pub ambient: Color,
    pub specular: Color,
    pub shininess: f32,
    pub emission: Color,
    pub reflect: Color,
    pub transmit: Color,
    pub opacity: f32,
    /// The coefficient of Beer's law: after a distance `d` inside the body, the fraction
    /// `exp(−absorption·d)` of the light remains.
    pub absorption: Color,
    /// How much `reflect` and `transmit` are blurred, from 0 to 1.
    pub roughness: f32,
    #[serde(skip)]
    pub pbr: PbrParameters,
}

impl Default for MaterialParameters {
    fn default() -> Self {
        Self { diffuse: Color::grey(0.8), ambient: Color::grey(0.8), ..Self::BLACK }
    }
}

/// The light that has reached a point: the two sums over lights in the lighting formula, before
/// they are multiplied by the material's colours.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Received {
    /// `Σ Il·N·L`
    pub diffuse: Color,
    /// `Σ Il·highlight`
    pub specular: Color,
    /// The highlights of the [lobes](super::Gloss), which have their colours already.
    pub glossy: Color,
    /// What has arrived of the ambient lights that are occluded.
    pub ambient: Color,
}

impl std::ops::AddAssign for Received {
    fn add_assign(&mut self, other: Self) {
        self.diffuse += other.diffuse;
        self.specular += other.specular;
        self.glossy += other.glossy;
        self.ambient += other.ambient;
    }
}

/// The four terms of the local lighting formula.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Local {
    pub emission: Color,
    pub ambient: Color,
    pub diffuse: Color,
    pub specular: Color,
}

impl Local {
    #[inline]
    pub fn sum(&self) -> Color {
        self.emission + self.ambient + self.diffuse + self.specular
    }
}

impl LightingModel {
    /// The specular factor for one light. It is 0 if the light is behind the surface.
    #[inline(always)]
    pub fn highlight(
        self,
        normal: Direction,
        to_light: Direction,
        to_eye: Direction,
        shininess: f32,
    ) -> f32 {
        let cosine = self.cosine(normal, to_light, to_eye);
        let lobe = power(if cosine < 1.0 { cosine } else { 1.0 }, shininess);
        if (cosine > 0.0) & (normal.dot(&to_light) > 0.0) { lobe } else { 0.0 }
    }

    /// The cosine of which the highlight is a power: R·V or N·H.
    #[inline(always)]
    pub fn cosine(self, normal: Direction, to_light: Direction, to_eye: Direction) -> f32 {
        match self {
            Self::Phong => phong(normal, to_light, to_eye),
            Self::BlinnPhong => blinn_phong(normal, to_light, to_eye),
        }
    }

    /// What the highlight returns head on of a uniform background of 1: `1/π·∫ highlight dω`. For Phong's
    /// that is `2/(n + 1)`. Blinn's has about the size of Phong's with a quarter of the exponent.
    #[inline(always)]
    pub fn albedo(self, shininess: f32) -> f32 {
        2.0 / (1.0 + if self == Self::Phong { shininess } else { shininess / 4.0 })
    }
}

impl MaterialParameters {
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
        roughness: 0.0,
        pbr: PbrParameters::PLASTIC,
    };

    #[inline]
    pub fn local(&self, ambient_light: Color, received: Received) -> Local {
        Local {
            emission: self.emission,
            ambient: self.ambient * (ambient_light + received.ambient),
            diffuse: self.diffuse * received.diffuse,
            specular: self.specular * received.specular + received.glossy,
        }
    }

    /// The parameters that show the diffuse colour as it is, whatever the lights.
    #[inline(always)]
    pub fn unlit(&self) -> Self {
        Self { emission: self.diffuse, opacity: self.opacity, ..Self::BLACK }
    }

    /// The fraction of a shadow ray's light that passes the surface:
    /// `(1 − opacity) + transmit·opacity`.
    #[inline]
    pub fn passes(&self) -> Color {
        Color::grey(1.0 - self.opacity) + self.transmit * self.opacity
    }
}

/// Lambert's law: a surface receives light in proportion to `N·L`.
#[inline(always)]
pub(crate) fn lambert(normal: Direction, to_light: Direction) -> f32 {
    let cosine = normal.dot(&to_light);
    if cosine > 0.0 { cosine } else { 0.0 }
}

/// Phong's highlight is `(R·V)^n`, where `R = 2(N·L)N − L` is the light's mirror direction.
#[inline(always)]
fn phong(normal: Direction, to_light: Direction, to_eye: Direction) -> f32 {
    reflect(-to_light, normal).dot(&to_eye)
}

/// Blinn's highlight is `(N·H)^n`, where `H` is the unit vector halfway between light and eye.
/// For one exponent it is wider than Phong's: `4n` gives about the same size.
///
/// A common slip is `H = (L + V)/2`, which is too short, and dims the highlight.
#[inline(always)]
fn blinn_phong(normal: Direction, to_light: Direction, to_eye: Direction) -> f32 {
    let halfway = to_light + to_eye;
    normal.dot(&halfway) / halfway.norm()
}
