//! Linear RGB, and the sRGB curve that integer images are stored with.

use std::ops::{Add, AddAssign, Mul, Sub};

/// An amount of light, or the fraction of light that is reflected or transmitted, in linear RGB.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[serde(into = "[f32; 3]")]
pub(crate) struct Color {
    pub r: f32,
    pub g: f32,
    pub b: f32,
}

impl Color {
    pub const BLACK: Self = Self::grey(0.0);
    pub const WHITE: Self = Self::grey(1.0);

    pub const fn new(r: f32, g: f32, b: f32) -> Self {
        Self { r, g, b }
    }

    pub const fn grey(value: f32) -> Self {
        Self::new(value, value, value)
    }

    /// Whether the colour is black. Channels are never negative, so it is enough to test their sum.
    #[inline]
    pub fn is_black(self) -> bool {
        self.r + self.g + self.b <= 0.0
    }

    #[inline]
    pub fn mean(self) -> f32 {
        (self.r + self.g + self.b) / 3.0
    }

    #[inline]
    pub fn largest(self) -> f32 {
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        larger(larger(self.r, self.g), self.b)
    }

    #[inline(always)]
    pub fn map(self, change: impl Fn(f32) -> f32) -> Self {
        Self::new(change(self.r), change(self.g), change(self.b))
    }

    /// Interpolates linearly from this colour at `t` = 0 to `other` at `t` = 1.
    #[inline]
    pub fn mix(self, other: Self, t: f32) -> Self {
        self * (1.0 - t) + other * t
    }
}

impl From<Color> for [f32; 3] {
    #[inline]
    fn from(Color { r, g, b }: Color) -> Self {
        [r, g, b]
    }
}

impl From<[f32; 3]> for Color {
    #[inline]
    fn from([r, g, b]: [f32; 3]) -> Self {
        Self::new(r, g, b)
    }
}

macro_rules! by_channel {
    ($operation:ident, $method:ident) => {
        impl $operation for Color {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self::new(self.r.$method(other.r), self.g.$method(other.g), self.b.$method(other.b))
            }
        }
    };
}
by_channel!(Add, add);
by_channel!(Sub, sub);
by_channel!(Mul, mul);

impl Mul<f32> for Color {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f32) -> Self {
        self * Self::grey(factor)
    }
}

impl AddAssign for Color {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Decodes a stored sRGB value in [0, 1] to an amount of light.
pub(crate) fn srgb_to_linear(stored: f32) -> f32 {
    if stored <= 0.04045 { stored / 12.92 } else { ((stored + 0.055) / 1.055).powf(2.4) }
}

/// Encodes an amount of light in [0, 1] as sRGB.
pub(crate) fn linear_to_srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn srgb_has_its_published_values_and_inverts() {
        assert!((srgb_to_linear(128.0 / 255.0) - 0.215_86).abs() < 1e-5);
        assert!((linear_to_srgb(0.18) - 0.461_36).abs() < 1e-5);
        for code in 0..=255 {
            let stored = code as f32 / 255.0;
            assert!((linear_to_srgb(srgb_to_linear(stored)) - stored).abs() < 1e-6);
        }
    }
}
