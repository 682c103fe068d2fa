//! Turns stages (AOVs) into viewable pictures. Only EXR files hold their exact values.

use super::heat::{heat_map, with_scale};
use crate::math::{hash, linear_to_srgb};
use crate::render::{Image, Stage};

impl Image {
    /// A viewable picture of a [stage](Self::stage). Lighting terms are encoded like the main
    /// picture, and normals as `(v + 1)/2`. Depth is lighter where it is nearer, ids get random
    /// colours, and counts become a heat map, with its scale in the bottom right corner.
    pub fn stage_picture(&self, stage: Stage) -> Option<Self> {
        let (values, width) = (self.stage(stage)?, self.width as usize);
        let of_hits = |color: &dyn Fn([f32; 3]) -> [f32; 3]| {
            Self::plain(
                width,
                values
                    .iter()
                    .map(|&[x, y, z, hit]| if hit > 0.0 { color([x, y, z]) } else { [0.0; 3] }),
            )
        };
        let hits = |channel: usize| {
            values.iter().filter(|value| value[3] > 0.0).map(move |value| value[channel])
        };
        Some(match stage {
            Stage::Depth => {
                let [far, near] = usual_range(hits(0).map(|depth| 1.0 / depth));
                of_hits(&|[depth, ..]| [0.15 + 0.85 * share(1.0 / depth, far, near); 3])
            }
            Stage::Position => {
                let ranges = [0, 1, 2].map(|axis| usual_range(hits(axis)));
                of_hits(&|point| {
                    [0, 1, 2].map(|axis| share(point[axis], ranges[axis][0], ranges[axis][1]))
                })
            }
            Stage::GeometricNormal | Stage::Normal => {
                of_hits(&|normal| normal.map(|x| share(x, -1.0, 1.0)))
            }
            Stage::Uv => of_hits(&|[u, v, _]| {
                [u, v, 0.0].map(|x| if x == 1.0 { x } else { share(x - x.floor(), 0.0, 1.0) })
            }),
            Stage::Barycentric => of_hits(&|weights| weights.map(|x| share(x, 0.0, 1.0))),
            Stage::ObjectId => of_hits(&|[id, ..]| {
                [0, 8, 16]
                    .map(|shift| 0.25 + f32::from((hash(0, id as u64) >> shift) as u8) / 340.0)
            }),
            Stage::Samples | Stage::BvhCost => {
                let counts = || values.iter().map(|value| value[0] + value[1]);
                let (most, unit) = match stage {
                    Stage::Samples => (counts().fold(1.0, f32::max), " samples"),
                    _ => (usual_range(counts())[1].max(1.0), "+ tests"),
                };
                let map = heat_map(width, counts().map(|count| count / most));
                with_scale(map, &format!("{most:.0}{unit}"))
            }
            Stage::Wireframe | Stage::Occlusion => Self::plain(
                width,
                values.iter().map(|value| [linear_to_srgb(share(value[0], 0.0, 1.0)); 3]),
            ),
            Stage::Shadow => {
                Self::plain(width, values.iter().map(|value| [share(1.0 - value[0], 0.0, 1.0); 3]))
            }
            _ => Self {
                output_encoding: self.output_encoding,
                holds_light: true,
                ..Self::plain(
                    width,
                    values.iter().map(|&[r, g, b, _]| [r, g, b].map(|x| x.max(0.0))),
                )
            },
        })
    }
}

/// The range of the values without the lowest and the highest 0.5%. Outliers, such as points near
/// the horizon, would otherwise stretch the range.
fn usual_range(values: impl Iterator<Item = f32>) -> [f32; 2] {
    let mut values: Vec<f32> = values.collect();
    let (count, skipped) = (values.len(), values.len() / 200);
    match count {
        0 => [0.0, 1.0],
        _ => [skipped, count - 1 - skipped]
            .map(|rank| *values.select_nth_unstable_by(rank, f32::total_cmp).1),
    }
}

/// Computes `(value − low)/(high − low)`, clamped to [0, 1], or ½ if `low` and `high` are equal.
fn share(value: f32, low: f32, high: f32) -> f32 {
    let share = (value - low) / (high - low);
    if high - low > 1e-5 * high.abs() && share.is_finite() { share.clamp(0.0, 1.0) } else { 0.5 }
}
