//! The built world: geometry in its trees, materials, lights, and how it is to be pictured.

mod assembly;
mod bounce;
mod graph;
mod settings;
mod surface;

pub(crate) use bounce::{Bounce, grazing};
pub(crate) use graph::{Group, GroupId, MaterialId, Object, Placement, SceneGraph};
pub(crate) use settings::{Development, Settings, ToneCurve};
pub(crate) use surface::SurfacePoint;

use crate::accel::{Accel, InstructionSet};
use crate::camera::Camera;
use crate::error::Diagnostic;
use crate::light::{Background, Light};
use crate::material::{Finish, Material};
use crate::math::{Color, Transform};
use crate::shape::Shape;
use std::path::PathBuf;
use std::sync::Arc;

/// The objects, ready to be traced. It does not depend on the camera or the lights.
pub(crate) struct Geometry {
    pub accel: Accel,

    parts: Vec<Part>,
    /// In the order of the accelerator's instances.
    appearances: Vec<Appearance>,
    materials: Vec<Coating>,
    /// Whether any texture needs to know how much of it a ray sees.
    pub uses_footprints: bool,
    /// Those of each instance count.
    pub object_count: u64,
    pub triangle_count: u64,
}

/// The faces of one object that have one material.
struct Part {
    shape: Arc<dyn Shape>,
    /// To the coordinates of the tree that holds it.
    to_tree: Transform,
    /// The same for normals: the inverse transpose.
    normal_to_tree: nalgebra::Matrix3<f32>,
    /// `None` takes the instance's.
    material: Option<MaterialId>,
    /// Whether the material changes within a face. The shape then tells how many parts further
    /// on the right one is.
    is_mixed: bool,
    has_normals: bool,
    has_colors: bool,
    is_gouraud: bool,
}

/// What shading needs to know of an instance.
struct Appearance {
    to_world: Transform,
    material: MaterialId,
}

/// A material, with its finish worked out as far as that is the same everywhere.
struct Coating {
    material: Material,
    finish: Finish,
    is_textured: bool,
}

/// All that a render reads. Nothing in it changes once it is built.
pub(crate) struct World {
    pub geometry: Arc<Geometry>,
    pub camera: Camera,
    pub ambient: Color,
    pub lights: Vec<Light>,
    pub background: Background,
    pub settings: Settings,
}

impl World {
    #[inline]
    pub fn instruction_set(&self) -> InstructionSet {
        self.geometry.accel.instruction_set
    }
}

/// A scene that is ready to render. [`Description::build`](crate::Description::build) makes one.
pub struct Scene {
    pub(crate) world: World,
    pub(crate) summary: Summary,
    pub(crate) warnings: Vec<Diagnostic>,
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
    /// The number of objects. Those of each instance count.
    pub objects: u64,
    /// The number of triangles. Those of each instance count.
    pub triangles: u64,
    /// The number of lights, other than ambient ones.
    pub lights: usize,
    /// The least and the greatest corner of the box around all objects but planes.
    pub bounds: Option<[[f64; 3]; 2]>,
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

    /// Likely mistakes, and faults in its files that were worked around.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
