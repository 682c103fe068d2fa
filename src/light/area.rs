//! A point light spread evenly over a rectangle or a sphere, which softens its shadows:
//! `{"type": "sphere", "position": [4, 5, 3], "radius": 0.5, "samples": 4}`.
//!
//! The light is cut into parts of equal area (strata). Each sample of a pixel sends one shadow ray
//! to each part, at a point that the scene's sampler chooses.

use super::{Illumination, PointLight};
use crate::math::{Point, Vector, perpendiculars, sample_disc};
use crate::sampling::pattern::jittered::Cell;

#[derive(Clone, Copy, Debug)]
pub(crate) enum AreaShape {
    /// A rectangle, given by its two edge vectors. It shines equally in all directions.
    Rectangle([Vector; 2]),
    Sphere {
        radius: f32,
    },
}

pub(crate) struct Area {
    center: PointLight,
    outline: AreaShape,
    parts: Vec<Cell>,
}

impl Area {
    pub fn new(center: PointLight, outline: AreaShape, parts: u32) -> Self {
        Self { center, outline, parts: Cell::partition(parts) }
    }

    /// The centre, and then the corners of a rectangle or six points round a sphere.
    pub(super) fn extreme_points(&self) -> Vec<Point> {
        let steps = match self.outline {
            AreaShape::Rectangle([across, along]) => {
                vec![(across + along) / 2.0, (across - along) / 2.0]
            }
            AreaShape::Sphere { radius } => {
                Vec::from_iter((0..3).map(|axis| Vector::ith(axis, radius)))
            }
        };
        let center = self.center.position;
        [center]
            .into_iter()
            .chain(steps.iter().flat_map(|step| [center + step, center - step]))
            .collect()
    }

    /// The light's `type` in a scene.
    pub fn shape_name(&self) -> &'static str {
        match self.outline {
            AreaShape::Rectangle(_) => "rectangle",
            AreaShape::Sphere { .. } => "sphere",
        }
    }

    pub fn parts(&self) -> u32 {
        self.parts.len() as u32
    }

    #[inline]
    pub fn part(&self, part: u32) -> AreaPart {
        let (cell, share) = (self.parts[part as usize], 1.0 / self.parts.len() as f32);
        AreaPart { center: self.center, outline: self.outline, cell, share }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct AreaPart {
    center: PointLight,
    outline: AreaShape,
    cell: Cell,
    share: f32,
}

impl AreaPart {
    /// The light that reaches `point` from this part. `sample`, a point of the unit square, chooses
    /// the position within the part.
    #[inline(always)]
    pub fn illuminate(&self, point: Point, sample: [f32; 2]) -> Illumination {
        let [u, v] = self.cell.at(sample);
        let off_center = match self.outline {
            AreaShape::Rectangle([across, along]) => across * (u - 0.5) + along * (v - 0.5),
            // From any point a sphere looks like a disc that faces it.
            AreaShape::Sphere { radius } => {
                let [across, along] = perpendiculars(self.center.illuminate(point).to_light);
                let [x, y] = sample_disc([u, v]);
                (across * x + along * y) * radius
            }
        };
        let light = PointLight { position: self.center.position + off_center, ..self.center }
            .illuminate(point);
        Illumination { strength: light.strength * self.share, ..light }
    }
}
