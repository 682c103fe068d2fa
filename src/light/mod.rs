//! Lights, one in each file, and the background. A light illuminates surfaces but is not visible.

mod area;
mod background;
mod directional;
mod directions;
mod environment;
mod lamps;
mod occlusion;
mod point;
mod spot;
mod studio;

pub(crate) use area::{Area, AreaShape};
pub(crate) use background::Background;
pub(crate) use directional::Directional;
pub(crate) use directions::Directions;
pub(crate) use environment::{Environment, power_heuristic};
pub(crate) use lamps::{CANDIDATES, Choice, Lamp, Lamps};
pub(crate) use occlusion::AmbientOcclusion;
pub(crate) use point::PointLight;
pub(crate) use spot::{Falloff, SpotLight};
pub(crate) use studio::Studio;

use crate::math::{Color, Direction, Point};

pub(crate) struct Light {
    /// The light's colour multiplied by its intensity.
    pub color: Color,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Point(PointLight),
    Directional(Directional),
    Spot(SpotLight),
    Area(Area),
}

/// How a light, or one part of it, appears from a point, if nothing is in the way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Illumination {
    pub to_light: Direction,
    pub distance: f32,
    /// The fraction of the light's colour that arrives.
    pub strength: f32,
}

impl Kind {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Directional(_) => "directional",
            Self::Spot(_) => "spot",
            Self::Area(_) => "area",
        }
    }
}

impl Light {
    /// How many shadow rays a point sends to this light.
    pub fn parts(&self) -> u32 {
        self.area().map_or(1, Area::parts)
    }

    /// The light as an area light, if it is one.
    pub fn area(&self) -> Option<&Area> {
        if let Kind::Area(area) = &self.kind { Some(area) } else { None }
    }

    /// The light's position and, for an area light, its outermost points. A directional light has
    /// none.
    pub fn extreme_points(&self) -> Vec<Point> {
        match &self.kind {
            Kind::Point(light) => vec![light.position],
            Kind::Directional(_) => Vec::new(),
            Kind::Spot(light) => vec![light.bulb.position],
            Kind::Area(light) => light.extreme_points(),
        }
    }

    /// How one part of the light appears from a point.
    /// `sample` is a point of the unit square, which only an area light uses.
    pub fn illuminate(&self, point: Point, part: u32, sample: [f32; 2]) -> Illumination {
        match &self.kind {
            Kind::Point(light) => light.illuminate(point),
            Kind::Directional(light) => light.illuminate(),
            Kind::Spot(light) => light.illuminate(point),
            Kind::Area(light) => light.part(part).illuminate(point, sample),
        }
    }
}
