//! A point light spread evenly over a rectangle or a sphere, which softens its shadows:
//! `{"type": "sphere", "position": [4, 5, 3], "radius": 0.5, "samples": 4}`.
//!
//! The light is cut into parts of equal area. Each sample of a pixel sends one shadow ray to each
//! part, at a place that the scene's sampler chooses.

use super::{Illumination, PointLight};
use crate::math::{Frame, Point, Vector, direction_of_64, narrow, sample_disc, widen};
use crate::sampling::pattern::jittered::Cell;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Outline {
    /// Its two sides. It shines alike in all directions.
    Rectangle([Vector; 2]),
    Sphere {
        radius: f32,
    },
}

pub(crate) struct Area {
    center: PointLight,
    outline: Outline,
    parts: Vec<Cell>,
}

impl Area {
    pub fn new(center: PointLight, outline: Outline, parts: u32) -> Self {
        Self { center, outline, parts: Cell::partition(parts) }
    }

    pub(super) fn parts(&self) -> u32 {
        self.parts.len() as u32
    }

    pub(super) fn illuminate(&self, point: Point, part: u32, sample: [f32; 2]) -> Illumination {
        let [u, v] = self.parts[part as usize].at(sample);
        let off_center = match self.outline {
            Outline::Rectangle([across, along]) => across * (u - 0.5) + along * (v - 0.5),
            // From any point a sphere looks like a disc that faces it.
            Outline::Sphere { radius } => {
                let facing = direction_of_64(widen(point - self.center.position));
                let [x, y] = sample_disc([u, v]).map(|x| f64::from(x * radius));
                facing.map_or_else(Vector::zeros, |facing| {
                    narrow(Frame::with_y(facing).vector(x, 0.0, y))
                })
            }
        };
        let light = PointLight { position: self.center.position + off_center, ..self.center }
            .illuminate(point);
        Illumination { strength: light.strength / self.parts.len() as f32, ..light }
    }
}
