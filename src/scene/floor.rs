//! A floor that shows only the shadows on it, often called a shadow catcher: `"floor": {}`.
//!
//! It is no object: it hides nothing and casts no shadow. Where a ray passes down through it and then
//! meets nothing, the background is dimmed as a white floor would be by the shadows there:
//!
//! ```text
//! seen = background · Σ lights S·E / Σ lights E
//!
//! E   what a light would give the floor with nothing in the way
//! S   the share of that which passes the objects
//! ```
//!
//! In the open the two sums are equal, so the floor cannot be seen and adds no noise.

use super::{LightPart, Path, World};
use crate::light::Directions;
use crate::math::{Color, Direction, Point, Ray, sample_hemisphere};

#[derive(Clone, Copy)]
pub(crate) struct Floor {
    pub height: f32,
    /// How dark its shadows are: 1 as on a real floor, and 0 for none.
    pub opacity: f32,
    /// Whether mirrors and glass show it too.
    pub is_in_mirrors: bool,
}

/// One part of a light as the floor sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct FloorLight {
    pub to_light: Direction,
    pub distance: f32,
    /// `E`. There is no shadow ray if this is black.
    pub offered: Color,
}

impl Floor {
    /// The point at which a ray passes down through the floor, and whether it does.
    #[inline(always)]
    pub fn crossing(&self, ray: &Ray) -> (Point, bool) {
        let t = (self.height - ray.origin.y) / ray.direction.y;
        let point = ray.at(t);
        (
            Point::new(point.x, self.height, point.z),
            (ray.direction.y < 0.0) & (t > 0.0) & (t < 1e30),
        )
    }

    /// The factor on the background, from the two sums. A channel that no light has is dimmed as the
    /// others are on average.
    #[inline(always)]
    pub fn dimming(&self, arrived: Color, offered: Color) -> Color {
        let ratio =
            |part: f32, whole: f32, otherwise| if whole > 0.0 { part / whole } else { otherwise };
        let mean = ratio(arrived.mean(), offered.mean(), 1.0);
        let share = Color::new(
            ratio(arrived.r, offered.r, mean),
            ratio(arrived.g, offered.g, mean),
            ratio(arrived.b, offered.b, mean),
        );
        Color::WHITE.mix(share, self.opacity)
    }
}

impl World {
    /// The floor, if there is one and a ray with this path can see it.
    #[inline]
    pub fn floor_for(&self, path: &Path) -> Option<Floor> {
        self.floor.filter(|floor| floor.is_in_mirrors || path.is_direct())
    }

    /// How one part of a light appears from a point of the floor.
    #[inline(always)]
    pub fn floor_light(&self, source: LightPart, point: Point, sample: [f32; 2]) -> FloorLight {
        match source {
            LightPart::Direct { light, part } => {
                let (color, seen) =
                    (self.lights[light].color, self.lights[light].illuminate(point, part, sample));
                let share = seen.strength * seen.to_light.y;
                FloorLight {
                    to_light: seen.to_light,
                    distance: seen.distance,
                    offered: color * if share > 0.0 { share } else { 0.0 },
                }
            }
            LightPart::Occlusion { light, part } => {
                let own = &self.occlusions[light];
                let to_light =
                    sample_hemisphere(Direction::y(), own.parts[part as usize].at(sample));
                FloorLight { to_light, distance: own.distance, offered: own.color_of_part() }
            }
            _ => self.floor_table(source).map_or_else(
                FloorLight::default,
                |(table, part, offered)| {
                    let to_light = table.entry(Directions::index(part, sample)).to_light;
                    FloorLight { to_light, distance: f32::INFINITY, offered }
                },
            ),
        }
    }

    /// For a part of the environment that reaches the floor: the table of its directions, its place
    /// in that table, and what each of its rays offers.
    #[inline]
    pub fn floor_table(&self, source: LightPart) -> Option<(&Directions, (u32, u32), Color)> {
        let light = self.environment.as_deref()?;
        let (table, part, parts) = match source {
            LightPart::Lamps { part } => (light.lamps_on_floor.as_ref()?, part, light.lamp_parts()),
            LightPart::Sky { part } => {
                (light.sky_on_floor.as_ref()?, part, light.sky_parts.len() as u32)
            }
            _ => return None,
        };
        Some((table, (part, parts), light.color * table.mean_color * (1.0 / parts as f32)))
    }
}

impl FloorLight {
    /// Whether it needs a shadow ray. Ambient occlusion does even if it is black, for its AOV.
    #[inline(always)]
    pub fn is_traced(&self, source: LightPart) -> bool {
        !self.offered.is_black() | matches!(source, LightPart::Occlusion { .. })
    }
}
