//! The built world: geometry in its BVHs, materials, lights, the camera and the render settings.

mod assembly;
mod batch;
mod bounce;
mod bvh_input;
pub(crate) mod cache;
mod combination;
mod crossing;
mod eye;
mod face_sample;
mod floor;
mod fog;
mod gouraud;
mod graph;
mod interface;
mod layers;
mod light_part;
mod observer;
mod parts;
mod path;
mod provenance;
mod ray_counts;
mod rough;
mod settings;
mod shadow;
mod soft_light;
mod subject;
mod surface;
mod surroundings;
mod tone;

pub use ray_counts::RayCounts;
pub use settings::Tracer;

pub(crate) use batch::{SampleBatch, SampleIds};
pub(crate) use bounce::Bounce;
pub(crate) use bvh_input::BuiltTree;
pub(crate) use combination::{Combination, Member, Piece};
pub(crate) use crossing::Crossing;
pub(crate) use eye::image_point;
pub(crate) use floor::{Floor, FloorLight};
pub(crate) use fog::Fog;
pub(crate) use graph::{Group, GroupId, MaterialId, Object, Placement, SceneGraph};
pub(crate) use interface::Interface;
pub(crate) use light_part::LightPart;
pub(crate) use observer::Observer;
pub(crate) use path::{Path, SampleValue};
pub(crate) use provenance::{ObjectSource, Provenance};
pub(crate) use rough::{LobeSample, Scattered};
pub(crate) use settings::{OutputEncoding, Settings};
pub(crate) use shadow::{grazing, shadow_limit, terminator_lift};
pub(crate) use subject::Subject;
pub(crate) use surface::{SurfacePoint, position_differentials};
pub(crate) use surroundings::Surroundings;
pub(crate) use tone::ToneCurve;

use crate::accel::{Accel, InstructionSet};
use crate::camera::Camera;
use crate::error::{Diagnostic, Error};
use crate::light::{AmbientOcclusion, Background, Environment, Light};
use crate::limits;
use crate::material::{LightingModel, Material, MaterialParameters};
use crate::math::{Color, Point64, Transform};
use crate::sampling::{FilterKind, Sampler, SamplerKind, filter::FilterTable};
use crate::shape::Shape;
use std::path::PathBuf;
use std::sync::Arc;

/// The objects, ready to be traced. It does not depend on the camera or the lights.
pub(crate) struct Geometry {
    pub accel: Accel,
    pub parts: Vec<ObjectPart>,
    /// The shading data of each instance, in the order of `accel.instances`.
    instance_shading: Vec<InstanceShading>,
    pub materials: Vec<PreparedMaterial>,
    sources: Vec<ObjectSource>,
    /// Whether any texture needs ray differentials for its filtering.
    pub uses_differentials: bool,
    /// Whether any material has a medium that [must be
    /// tracked](crate::material::Medium::must_be_tracked).
    pub has_media: bool,
    /// Whether any material [is rough or physically based](Material::has_gloss).
    pub has_gloss: bool,
    /// This count and the next include an instanced object once for each instance.
    pub object_count: u64,
    pub triangle_count: u64,
}

/// The faces of one object that have one material.
pub(crate) struct ObjectPart {
    /// The object's number.
    pub object: usize,
    provenance: Provenance,
    pub shape: Arc<dyn Shape>,
    /// The transform from the shape's coordinates to those of the BVH that holds it.
    to_tree: Arc<Transform>,
    /// The matrix for normals: the inverse transpose of `to_tree`.
    pub normal_to_tree: nalgebra::Matrix3<f32>,
    /// The part's material. `None` inherits the instance's material.
    material: Option<MaterialId>,
    /// Whether the material changes within a face. The shape then gives the material slot at each
    /// hit, which is the offset from this part to the right one.
    pub is_mixed: bool,
    has_normals: bool,
    pub has_colors: bool,
    pub is_gouraud: bool,
    casts_shadow: bool,
    is_flat: bool,
    /// Whether its object reaches to infinity, as a plane does.
    pub is_unbounded: bool,
    pub is_in_csg: bool,
    /// The shape's [position error](Shape::position_error), at the scale of its tree.
    position_error: f32,
}

/// What shading needs to know of an instance.
struct InstanceShading {
    provenance: Provenance,
    to_world: Transform,
    material: MaterialId,
    casts_shadow: bool,
}

/// A material, with the values that are the same at every point computed in advance.
pub(crate) struct PreparedMaterial {
    pub material: Material,
    pub parameters: MaterialParameters,
    is_textured: bool,
    /// See [`Material::has_textured_passage`].
    pub has_textured_passage: bool,
    /// Whether a texture varies the absorption.
    pub has_textured_absorption: bool,
    has_medium: bool,
}

/// All that a render reads. Nothing in it changes once it is built.
#[derive(Clone)]
pub(crate) struct World {
    /// The point of the scene that has become the origin.
    pub center: Point64,
    pub geometry: Arc<Geometry>,
    pub camera: Camera,
    /// The ambient light that nothing occludes, and the lights that are occluded.
    pub ambient: Color,
    pub occlusions: Arc<[AmbientOcclusion]>,
    /// The distance for ambient occlusion where none is given.
    pub usual_occlusion_distance: f32,
    /// The direct lights, each of which has a place or a direction.
    pub lights: Arc<[Light]>,
    pub environment: Option<Arc<Environment>>,
    /// The bodies around the camera and the lights.
    pub surroundings: Arc<Surroundings>,
    pub background: Arc<Background>,
    /// What the eye sees in place of the background.
    pub backdrop: Option<Arc<Background>>,
    pub floor: Option<Floor>,
    pub fog: Option<Fog>,
    pub settings: Settings,
}

impl World {
    pub fn set_camera(&mut self, camera: Camera) {
        self.surroundings = Arc::new(Surroundings::of(&self.geometry, &camera, &self.lights));
        self.settings.sampler.has_lens = camera.has_lens();
        self.camera = camera;
    }

    /// The same world, with a black ambient light that is occluded if it has no such light. The
    /// tracers then measure the occlusion, and the picture stays as it is.
    pub fn with_occlusion(&self) -> Self {
        let black = || {
            AmbientOcclusion::new(
                Color::BLACK,
                self.usual_occlusion_distance,
                AmbientOcclusion::USUAL_SAMPLES,
            )
        };
        let occlusions =
            if self.occlusions.is_empty() { [black()].into() } else { self.occlusions.clone() };
        Self { occlusions, ..self.clone() }
    }

    /// Converts a point from the recentred world to the coordinates of the scene's file.
    pub fn in_scene(&self, point: crate::math::Point) -> Point64 {
        self.center + crate::math::widen(point.coords)
    }

    #[inline]
    pub fn lighting_model(&self, material: &Material) -> LightingModel {
        self.settings.lighting_model.unwrap_or(material.model)
    }

    /// Whether a path omits the background, as it does in a transparent image wherever the eye sees
    /// the background directly.
    #[inline]
    pub fn leaves_out_background(&self, path: &Path) -> bool {
        self.settings.is_transparent && path.is_direct()
    }

    #[inline]
    pub fn instruction_set(&self) -> InstructionSet {
        self.geometry.accel.instruction_set
    }
}

/// A scene that is ready to render. [`Description::build`](crate::Description::build) makes one.
/// Cloning it is cheap, because the clones share the geometry and all other large data.
#[derive(Clone)]
pub struct Scene {
    pub(crate) world: World,
    pub(crate) summary: Summary,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The file that describes it, and that file's text if it is JSON.
    pub(crate) file: Option<PathBuf>,
    pub(crate) text: Option<Arc<str>>,
}

/// What a scene holds, and what it cost to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The image's width in pixels.
    pub width: u32,
    /// The image's height in pixels.
    pub height: u32,
    /// The name of the sampler.
    pub sampler: String,
    /// The number of samples in a pixel, after any rounding.
    pub samples: u32,
    /// The name of the filter.
    pub filter: String,
    /// The number of objects, counting an instanced object once for each instance.
    pub objects: u64,
    /// The number of triangles, counting an instanced mesh once for each instance.
    pub triangles: u64,
    /// The number of lights, other than ambient ones.
    pub lights: usize,
    /// The least and the greatest corner of the box around all objects but planes.
    pub bounds: Option<[[f64; 3]; 2]>,
    /// The scene's `camera`, with every automatically chosen value, such as its position, filled
    /// in.
    pub camera: serde_json::Value,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    /// The seconds spent reading files and making shapes.
    pub load_seconds: f64,
    /// The seconds spent building the bounding volume hierarchy.
    pub build_seconds: f64,
}

impl Scene {
    /// What the scene holds.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Returns a copy of the scene with another sampler. Nothing is built again.
    ///
    /// # Errors
    ///
    /// If the number of samples, as asked for or as rounded, is not from 1 to 65,536, or a file has
    /// too few points for it.
    pub fn with_sampler(&self, kind: &SamplerKind, samples: u32, seed: u64) -> Result<Self, Error> {
        let mut scene = self.clone();
        scene.world.settings.sampler = checked_sampler(kind, samples, seed)?;
        scene.world.settings.sampler.has_lens = self.world.camera.has_lens();
        (scene.summary.sampler, scene.summary.samples) =
            (kind.name().to_owned(), scene.world.settings.sampler.count());
        Ok(scene)
    }

    /// Returns a copy of the scene with another filter. Nothing is built again.
    ///
    /// # Errors
    ///
    /// If its radius is not above 0 and at most 8.
    pub fn with_filter(&self, kind: &FilterKind) -> Result<Self, Error> {
        let (mut scene, radius) = (self.clone(), f64::from(kind.filter.radius()));
        if !(radius > 0.0 && radius <= limits::FILTER_RADIUS) {
            return Err(Error::saying(format!(
                "the filter `{}` has radius {radius}, which must be above 0 and at most {}",
                kind.name(),
                limits::FILTER_RADIUS
            )));
        }
        scene.world.settings.filter = Arc::new(FilterTable::new(&*kind.filter));
        scene.summary.filter = kind.name().to_owned();
        Ok(scene)
    }

    /// Returns a copy of the scene that another tracer renders. Nothing is built again.
    #[must_use]
    pub fn with_tracer(&self, tracer: Tracer) -> Self {
        let mut scene = self.clone();
        scene.world.settings.tracer = tracer;
        scene
    }

    /// Likely mistakes, and faults in its files that were worked around.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

pub(crate) fn checked_sampler(
    kind: &SamplerKind,
    samples: u32,
    seed: u64,
) -> Result<Sampler, Error> {
    let check = |count| match (1..=limits::SAMPLES).contains(&count) {
        true => Ok(count),
        false => Err(Error::saying(format!(
            "the sampler `{}` cannot take {count} samples: the range is 1 to {}",
            kind.name(),
            limits::SAMPLES
        ))),
    };
    kind.check(check(samples)?)?;
    let sampler = Sampler::new(kind, samples, seed);
    check(sampler.count()).map(|_| sampler)
}
