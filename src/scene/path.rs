//! A ray's place in the ray tree of its sample, and the rule that keeps that tree finite.

use super::{Bounce, Scattered, SurfacePoint};
use crate::accel::Hit;
use crate::math::{Color, hash};

/// The ray tree is complete down to this many surfaces from the eye.
const COMPLETE_GENERATIONS: u16 = 8;
/// Below that, a ray needs this share of its eye ray. The shares of one generation sum to at most
/// 1, so no generation holds more than 1024 rays, where glass would double them each time.
const LEAST_SHARE: f32 = 1.0 / 1024.0;
/// No ray passes more surfaces than this, cut-outs included.
const MOST_GENERATIONS: u16 = 256;

/// What has happened on the way from the eye to one ray.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    /// The share of what the ray sees that reaches the eye, also called the throughput.
    pub weight: Color,
    /// The weight's largest channel, scaled down wherever a surface passes on more than it receives.
    pub share: f32,
    /// The distance from the eye to the ray's origin, along all the rays before it.
    pub length: f32,
    /// The number of surfaces that lie behind the ray.
    pub generation: u16,
    /// 0, unless the ray is traced once more to see a lower [layer](super::layers) of the interface
    /// at its end. It then counts the layers that have been seen.
    pub layer: u8,
    /// The α of the widest lobe that has blurred the path; 0 if none has.
    pub alpha: f32,
    /// The solid angle that the ray stands for: 1 over the density with which the last rough surface
    /// has chosen it, or 0.
    pub solid_angle: f32,
    /// The first reflection or refraction on the way, if there has been one.
    pub first_bounce: Option<Bounce>,
    /// How the ray left its surface; `None` for an eye ray.
    pub last_bounce: Option<Bounce>,
}

/// What the ray tree of one sample comes to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SampleValue {
    pub color: Color,
    /// The share of the sample that sees a transparent background, which is 1 − alpha.
    pub transparency: f32,
    /// The sum of its rays' [signatures](Path::signature), if the adaptive sampler asks for it.
    pub signature: u32,
}

impl Default for Path {
    fn default() -> Self {
        Self::FROM_EYE
    }
}

impl Path {
    pub const FROM_EYE: Self = Self {
        weight: Color::WHITE,
        share: 1.0,
        length: 0.0,
        layer: 0,
        alpha: 0.0,
        solid_angle: 0.0,
        generation: 0,
        first_bounce: None,
        last_bounce: None,
    };

    /// Whether the ray is still the eye ray, perhaps continued through cut-outs.
    #[inline]
    pub fn is_direct(&self) -> bool {
        self.first_bounce.is_none()
    }

    /// The same path after all but the share `transmittance` of its light has been absorbed.
    #[inline]
    pub fn dimmed(self, transmittance: Color) -> Self {
        Self { weight: self.weight * transmittance, ..self }
    }

    /// The same path with one more bounce in its history.
    #[inline(always)]
    pub fn after(self, kind: Bounce) -> Self {
        let first_bounce = self.first_bounce.or(Some(kind).filter(|_| kind != Bounce::Continued));
        Self { generation: self.generation + 1, first_bounce, last_bounce: Some(kind), ..self }
    }

    /// The path of a ray that leaves `point` with this weight. `None` if that ray counts for too
    /// little to be traced.
    #[inline(always)]
    pub fn extended(&self, point: &SurfacePoint, kind: Bounce, weight: Color) -> Option<Self> {
        let surface = &point.parameters;
        let passed_on = (surface.reflect.largest() + surface.transmit.largest()) * surface.opacity
            + (1.0 - surface.opacity);
        let is_same_ray = kind == Bounce::Continued && point.covers_layer;
        let next = Self {
            weight: self.weight * weight,
            share: self.share * weight.largest() / passed_on.max(1.0),
            length: self.length + if is_same_ray { 0.0 } else { point.hit.t },
            layer: if is_same_ray { self.layer + 1 } else { 0 },
            ..self.after(kind)
        };
        let is_too_weak = next.generation >= COMPLETE_GENERATIONS && next.share < LEAST_SHARE;
        (!next.weight.is_black() && !is_too_weak && next.generation < MOST_GENERATIONS)
            .then_some(next)
    }

    /// Like [`extended`](Self::extended), for a ray that has been chosen from a lobe. Blur hides a
    /// faint reflection, so on a blurred path such a ray is dropped in any generation.
    #[inline(always)]
    pub fn scattered(&self, point: &SurfacePoint, kind: Bounce, ray: &Scattered) -> Option<Self> {
        let next = self.extended(point, kind, ray.weight)?;
        let is_blurred = ray.density > 0.0;
        let alpha = self.alpha.max(if is_blurred { ray.alpha } else { 0.0 });
        let solid_angle = if is_blurred { 1.0 / ray.density } else { self.solid_angle };
        (alpha == 0.0 || next.share >= LEAST_SHARE).then_some(Self { alpha, solid_angle, ..next })
    }

    /// A hash of the fact that this ray has met the object of `hit` or, with `lit_by`, that this
    /// part of this light has reached that point. Samples whose hashes differ have an edge between
    /// them, even if their colours are alike. A ray of at most `least_weight` gives 0.
    pub fn signature(&self, hit: &Hit, lit_by: Option<(usize, u32)>, least_weight: f32) -> u32 {
        let event = lit_by.map_or(0, |(light, part)| (light as u64 + 1) << 32 | u64::from(part));
        let kind = self.last_bounce.map_or(3, |kind| kind as u64);
        let event = hash(hash(event, self.generation.into()), kind);
        let instance = hit.instance.map_or(0, |index| index as u64 + 1);
        let object = (hit.part as u64) << 32 ^ instance;
        if self.weight.largest() > least_weight { hash(event, object) as u32 } else { 0 }
    }
}
