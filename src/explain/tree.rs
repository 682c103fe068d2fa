//! What an explanation holds. It serialises to the JSON that `lancer explain --json` prints.

use super::optics::Refraction;
use crate::accel::Cost;
use crate::material::{LightingModel, Local};
use crate::math::Color;
use crate::scene::LightPart;
use serde::Serialize;

pub(super) type Triple = [f32; 3];

#[derive(Serialize)]
pub(super) struct PixelReport {
    pub pixel: [u32; 2],
    pub color: Triple,
    pub alpha: f32,
    pub sampler: String,
    pub filter: String,
    /// The factor of the exposure. The samples' colours include it, and the tree's do not.
    pub gain: f32,
    pub samples: Vec<Sample>,
    /// The index of the pixel's own sample that the tree belongs to.
    pub sample: u32,
    pub tree: Node,
}

#[derive(Serialize)]
pub(super) struct Sample {
    pub pixel: [i32; 2],
    pub index: u32,
    pub position: [f64; 2],
    /// The sample's filter weight, normalised so that the weights of all samples sum to 1.
    pub weight: f32,
    pub color: Triple,
}

/// A node of the ray tree: one ray, what it hit, and the rays that it spawned.
#[derive(Serialize)]
pub(super) struct Node {
    /// Whether it is its parent's ray again, traced to see the next layer of the same interface.
    #[serde(skip)]
    pub is_repeated: bool,
    #[serde(skip)]
    pub is_in_fog: bool,
    /// Whether it ends on a mirror or on glass, but is too deep to be reflected or refracted.
    #[serde(skip)]
    pub is_cut_off: bool,
    pub kind: &'static str,
    pub origin: [f64; 3],
    pub direction: Triple,
    /// The fraction of the light along this ray that reaches the eye.
    pub weight: Triple,
    /// The fraction of light that Beer's law and fog let through along the ray. The weight includes
    /// this.
    pub transmittance: Color,
    /// The body that the ray runs through; `None` in empty space.
    pub medium: Option<MediumReport>,
    pub tested: Cost,
    /// The CSGs whose boxes the ray enters before it ends.
    pub solids: Vec<SolidReport>,
    pub hit: Option<Surface>,
    /// Where a ray that meets nothing passes through the scene's floor.
    pub floor: Option<FloorReport>,
    /// How a rough surface has chosen the ray, if one has.
    pub blur: Option<Blur>,
    /// The terms of the lighting formula. The background counts as emission.
    pub local: Local,
    /// The light that fog along the ray adds to the sample.
    pub fog: Color,
    /// `adds` is `weight·opacity·local + fog`, and `total` is that plus the children's totals.
    pub adds: Color,
    pub total: Color,
    pub children: Vec<Node>,
}

impl Node {
    /// This ray and all its descendants, each before the rays that leave its hit.
    pub fn rays(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::rays)).collect()
    }
}

#[derive(Serialize)]
pub(super) struct MediumReport {
    /// `None` for a body around the camera whose surface none of the rays meets.
    pub object: Option<Object>,
    /// The absolute index of refraction.
    pub ior: f32,
    pub absorption: Color,
}

#[derive(Serialize)]
pub(super) struct FloorReport {
    pub position: [f64; 3],
    /// The factor that the shadows put on the background. The ray's weight includes it.
    pub dimming: Color,
    /// The ambient light that nothing occludes, which lightens the shadows.
    pub ambient_light: Color,
    pub lights: Vec<LightSample>,
}

#[derive(Serialize)]
pub(super) struct Blur {
    /// The probability density of the ray's direction, per steradian.
    pub density: f32,
    /// For a ray that meets nothing, what the shadow rays of the surface have counted of the
    /// background in its direction, and it therefore leaves out.
    pub left_to_shadow_rays: Color,
}

/// The lobes of a rough or physically based surface.
#[derive(Serialize)]
pub(super) struct Lobes {
    pub alpha: f32,
    /// The share of the reflected rays that other facets mask, and that leave diffusely.
    pub masked: f32,
    pub pbr: Option<PbrReport>,
}

#[derive(Serialize)]
pub(super) struct PbrReport {
    pub base_color: Color,
    pub metallic: f32,
    /// The part of `reflect` that is the clearcoat's, and the α of its lobe.
    pub coat_weight: f32,
    pub coat_alpha: f32,
    /// What the sheen returns of a uniform light.
    pub sheen: Color,
}

/// A CSG or one of its operands, and where a ray's line lies inside it.
#[derive(Serialize)]
pub(super) struct SolidReport {
    #[serde(flatten)]
    pub source: Source,
    /// The `t` at which the line enters, and that at which it leaves. JSON has `null` for an
    /// infinite one.
    pub intervals: Vec<[f64; 2]>,
    /// Its operands that the line passes through, and the number of the others.
    pub operands: Vec<SolidReport>,
    pub operands_missed: usize,
}

#[derive(Serialize)]
pub(super) struct Surface {
    /// Hits are numbered from 1, in the order in which the tracer finds them.
    pub number: usize,
    pub object: Object,
    pub face: usize,
    pub t: f32,
    pub position: [f64; 3],
    pub entering: bool,
    /// The other objects whose surfaces coincide with this one at the hit.
    pub coincides_with: Vec<Object>,
    /// On glass, the ratio of the indices of refraction: the incident side's over the far side's.
    pub eta: Option<f32>,
    /// The angle between the normal and the way back along the ray, in degrees.
    pub angle_of_incidence: f32,
    pub refraction: Option<Refraction>,
    pub barycentric: Option<[f32; 2]>,
    pub uv: [f32; 2],
    pub geometric_normal: Triple,
    pub normal_before_relief: Triple,
    pub normal: Triple,
    pub textures: Vec<Reading>,
    pub material: MaterialReport,
    pub lobes: Option<Lobes>,
    /// The share of its highlight that it gets from the environment.
    #[serde(skip)]
    pub highlight_share: f32,
    pub gouraud: bool,
    /// The ambient light at this point, after any occlusion.
    pub ambient_light: Color,
    pub lights: Vec<LightSample>,
}

#[derive(Serialize)]
pub(super) struct Object {
    pub id: usize,
    #[serde(flatten)]
    pub source: Source,
    /// The instance through which it appears.
    pub instance: Option<Source>,
}

/// Where an object is written in the scene's file.
#[derive(Default, Serialize)]
pub(super) struct Source {
    #[serde(rename = "type")]
    pub kind: String,
    pub name: Option<String>,
    pub path: String,
    pub file: Option<String>,
    pub line: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct Reading {
    pub parameter: String,
    pub value: Color,
    /// The texels that were read; empty for a procedural texture.
    pub texels: Vec<Texel>,
}

#[derive(Serialize)]
pub(super) struct Texel {
    pub level: usize,
    /// The column, and the row from the top; `None` for the border.
    pub at: Option<(usize, usize)>,
    pub weight: f32,
    pub value: [f32; 4],
}

#[derive(Serialize)]
pub(super) struct MaterialReport {
    pub model: LightingModel,
    pub ior: f32,
    pub priority: Option<i32>,
    #[serde(flatten)]
    pub values: crate::material::MaterialParameters,
}

/// One light, or one part of a light.
#[derive(Serialize)]
pub(super) struct LightSample {
    #[serde(skip)]
    pub source: LightPart,
    /// The light's [number](crate::scene::World::numbers_of).
    pub light: usize,
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// For an area light, `rectangle` or `sphere`.
    pub shape: Option<&'static str>,
    pub part: u32,
    /// For an area light, the number of parts among which its colour is shared.
    pub parts: Option<u32>,
    /// For the environment light, `lamps` or `sky`.
    pub term: Option<&'static str>,
    pub color: Color,
    pub to_light: Triple,
    /// The distance to the light, which is infinite for a directional light.
    pub distance: f32,
    pub n_dot_l: f32,
    /// R·V or N·H, of which the highlight is a power.
    pub highlight_cosine: f32,
    pub highlight: f32,
    /// The share that is left at this distance, and within a spot light's cone.
    pub falloff: f32,
    /// `falloff / parts`
    pub attenuation: f32,
    /// The boxes and primitives that the shadow ray was tested against, if one was sent.
    pub tested: Option<Cost>,
    pub blocked_by: Option<Blocker>,
    pub passes_through: Vec<Object>,
    /// The share of the light that passes the objects on the way.
    #[serde(skip)]
    pub visibility: Color,
    /// The light's colour after passing the surfaces on the way; black if it is blocked.
    pub arrives: Color,
    /// What the surface's lobes return of it: its blurred image, and its sheen.
    pub glossy: Color,
}

#[derive(Serialize)]
pub(super) struct Blocker {
    #[serde(flatten)]
    pub object: Object,
    pub distance: f32,
}
