//! Recording arbitrary output variables (AOVs), which the public API calls [stages](Stage).

use super::{Stage, layers::Recorder};
use crate::accel::BUNDLE_SIZE;
use crate::material::Local;
use crate::math::{Color, Ray, Vector, narrow};
use crate::scene::{Bounce, Observer, Path, SurfacePoint, World};

const STAGES: usize = Stage::Occlusion as usize + 1;
/// The width of the wireframe's lines, in pixels.
const WIRE_WIDTH: f32 = 1.0;

/// One sample's value for each AOV.
#[derive(Clone, Copy, Default)]
pub(super) struct Values {
    of_stage: [[f32; 3]; STAGES],
    is_hit: bool,
    /// The direct light at the first surface: `offered` ignores shadows, and `arrived` includes
    /// them.
    offered: f32,
    arrived: f32,
    /// The weight of the rays of ambient occlusion, and that of those which were open.
    probed: f32,
    open: f32,
}

pub(super) struct AovRecorder<'a> {
    world: &'a World,
    stages: &'a [Stage],
    values: Box<[Values; BUNDLE_SIZE]>,
}

impl<'a> AovRecorder<'a> {
    pub fn new(world: &'a World, stages: &'a [Stage]) -> Self {
        Self { world, stages, values: Box::new([Values::default(); BUNDLE_SIZE]) }
    }

    /// An AOV's value at the first surface, which is `depth` along the eye ray. Returns `None` for
    /// an AOV that is not a property of that surface.
    fn at_surface(
        &self,
        stage: Stage,
        point: &SurfacePoint,
        ray: &Ray,
        depth: f32,
    ) -> Option<[f32; 3]> {
        let (geometry, [b1, b2]) = (&self.world.geometry, point.hit.barycentric);
        let alone = |value: f32| [value, 0.0, 0.0];
        let depth = depth + self.world.camera.clipped(ray);
        Some(match stage {
            Stage::Depth => alone(depth),
            Stage::Position => narrow(self.world.in_scene(point.position).coords).into(),
            Stage::GeometricNormal => point.face_normal.into(),
            Stage::Normal => point.normal.into(),
            Stage::Uv => {
                geometry.texture_context(point, None).uv_derivatives(0).0.uv.push(0.0).cast().into()
            }
            Stage::Barycentric => {
                geometry.triangle(&point.hit).map_or([0.0; 3], |_| [1.0 - b1 - b2, b1, b2])
            }
            Stage::ObjectId => alone(geometry.object_id(&point.hit) as f32),
            Stage::Albedo if point.material.is_pbr => point.parameters.pbr.base_color.into(),
            Stage::Albedo => point.parameters.diffuse.into(),
            Stage::Wireframe => {
                let pixel = self.world.camera.height_at(depth) / self.world.settings.height as f32;
                // A point is on a wire if the ray's line passes within half a wire's width of an
                // edge's line.
                let is_on_wire = |from, along: Vector| {
                    let across = ray.direction.cross(&along);
                    across.dot(&(point.position - from)).abs()
                        < across.norm() * pixel * WIRE_WIDTH / 2.0
                };
                let edges = geometry
                    .triangle(&point.hit)
                    .into_iter()
                    .flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
                let is_wire = { edges }.any(|(from, to)| is_on_wire(from, to - from));
                alone(if is_wire { 0.02 } else { 0.2 + 0.6 * point.face_normal.dot(&point.to_eye) })
            }
            _ => return None,
        })
    }
}

impl Observer for AovRecorder<'_> {
    fn began(&mut self) {
        self.values.fill(Values::default());
    }

    /// Records the AOVs of the first surface whose opacity is above 0. The eye ray passes through
    /// cut-outs, so they do not count.
    fn traced(&mut self, sample: usize, path: &Path, ray: &Ray, point: Option<&SurfacePoint>) {
        if path.last_bounce.is_none() && self.stages.contains(&Stage::BvhCost) {
            let (_, cost) = self.world.geometry.accel.nearest_hits(ray);
            self.values[sample].of_stage[Stage::BvhCost as usize] =
                [cost.boxes as f32, cost.primitives as f32, 0.0];
        }
        let is_first = path.is_direct() && !self.values[sample].is_hit;
        let Some(point) = point.filter(|point| is_first && point.parameters.opacity > 0.0) else {
            return;
        };
        self.values[sample].is_hit = true;
        for &stage in self.stages {
            if let Some(value) = self.at_surface(stage, point, ray, path.length + point.hit.t) {
                self.values[sample].of_stage[stage as usize] = value;
            }
        }
    }

    fn shadowed(&mut self, sample: usize, path: &Path, offered: Color, arrived: Color) {
        if path.is_direct() {
            self.values[sample].offered += path.weight.mean() * offered.mean();
            self.values[sample].arrived += path.weight.mean() * arrived.mean();
        }
    }

    fn occluded(&mut self, sample: usize, path: &Path, opacity: f32, open: f32) {
        if path.is_direct() {
            self.values[sample].probed += path.weight.mean() * opacity;
            self.values[sample].open += path.weight.mean() * opacity * open;
        }
    }

    fn added(&mut self, sample: usize, path: &Path, opacity: f32, local: &Local) {
        let weight = path.weight * (opacity * self.world.settings.gain);
        let mut add = |stage: Stage, color: Color| {
            let value = &mut self.values[sample].of_stage[stage as usize];
            *value = (Color::from(*value) + weight * color).into();
        };
        match path.first_bounce {
            Some(Bounce::Reflected) => add(Stage::Reflected, local.sum()),
            Some(_) => add(Stage::Refracted, local.sum()),
            None => {
                add(Stage::Emission, local.emission);
                add(Stage::Ambient, local.ambient);
                add(Stage::Diffuse, local.diffuse);
                add(Stage::Specular, local.specular);
            }
        }
    }
}

impl Recorder for AovRecorder<'_> {
    type Note = Values;

    fn notes(&self) -> &[Values; BUNDLE_SIZE] {
        &self.values
    }

    fn value(note: &Values, stage: Stage) -> [f32; 4] {
        let [x, y, z] = match stage {
            Stage::Shadow if note.offered > 0.0 => [1.0 - note.arrived / note.offered, 0.0, 0.0],
            Stage::Occlusion => {
                [if note.probed > 0.0 { note.open / note.probed } else { 1.0 }, 0.0, 0.0]
            }
            Stage::Depth if !note.is_hit => [f32::INFINITY, 0.0, 0.0],
            _ => note.of_stage[stage as usize],
        };
        [x, y, z, f32::from(note.is_hit)]
    }
}
