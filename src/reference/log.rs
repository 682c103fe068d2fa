//! A record of what the reference tracer does for one sample. `explain` prints it, and a render
//! reads from it the ray counts and the extra images, such as depth, that are called arbitrary
//! output variables (AOVs). The tracer only writes to it, so the algorithm can be read without it.

use super::ray::PathRay;
use crate::accel::Occluders;
use crate::light::Illumination;
use crate::material::{Gloss, Local, Received};
use crate::math::{Color, Point};
use crate::scene::{Interface, LightPart, Path, SurfacePoint};

#[derive(Default)]
pub(crate) struct Log<'a> {
    /// The ray tree, depth first: each ray comes before the rays that leave its hit.
    pub rays: Vec<RayRecord<'a>>,
    /// The lights of the point that is being lit, until its ray is recorded.
    lights: Vec<LightRecord<'a>>,
    floor: Option<FloorRecord>,
}

/// Where a ray has passed through the floor, and the factor that the shadows there put on it.
#[derive(Clone, Copy)]
pub(crate) struct FloorRecord {
    pub point: Point,
    pub dimming: Color,
}

pub(crate) struct RayRecord<'a> {
    pub ray: PathRay,
    /// `None` if the ray meets nothing.
    pub point: Option<SurfacePoint<'a>>,
    pub gloss: Option<Gloss>,
    pub floor: Option<FloorRecord>,
    /// The share of light that is not lost along the ray: to absorption, fog or the floor's shadows.
    pub transmittance: Color,
    /// The lights of its point, or else of the floor.
    pub lights: Vec<LightRecord<'a>>,
    /// The terms of the lighting formula. The background counts as emission.
    pub local: Local,
}

/// One light, or one part of an area light, as it appears from a point.
pub(crate) struct LightRecord<'a> {
    pub source: LightPart,
    pub color: Color,
    pub illumination: Illumination,
    /// What the shadow ray met, if one was sent.
    pub occluders: Option<Occluders<'a>>,
    /// The share of the light that reached the point.
    pub visibility: Color,
    /// What the point has received from this part. Of a direct light, only `glossy` is kept.
    pub received: Received,
}

impl<'a> Log<'a> {
    /// Records that a light is considered.
    pub(super) fn light(&mut self, source: LightPart, color: Color, illumination: Illumination) {
        let (occluders, visibility, received) = Default::default();
        self.lights.push(LightRecord {
            source,
            color,
            illumination,
            occluders,
            visibility,
            received,
        });
    }

    /// Records the shadow ray to the light that was considered last.
    pub(super) fn shadow(&mut self, occluders: Occluders<'a>, visibility: Color) {
        if let Some(last) = self.lights.last_mut() {
            (last.occluders, last.visibility) = (Some(occluders), visibility);
        }
    }

    /// Records what the light that was considered last has given.
    pub(super) fn received(&mut self, received: Received) {
        if let Some(last) = self.lights.last_mut() {
            last.received = received;
        }
    }

    /// Records that the ray which is being traced passes through the floor.
    pub(super) fn floor(&mut self, point: Point, dimming: Color) {
        self.floor = Some(FloorRecord { point, dimming });
    }

    /// Records a ray whose hit has just been lit.
    pub(super) fn hit(&mut self, ray: &PathRay, hit: &Interface<'a>, local: Local) {
        self.rays.push(RayRecord {
            ray: ray.clone(),
            point: Some(hit.point.clone()),
            gloss: hit.gloss,
            floor: None,
            transmittance: hit.transmittance,
            lights: std::mem::take(&mut self.lights),
            local,
        });
    }

    /// Records a ray that meets nothing.
    pub(super) fn miss(&mut self, ray: &PathRay, background: Color, transmittance: Color) {
        self.rays.push(RayRecord {
            ray: ray.clone(),
            point: None,
            gloss: None,
            floor: self.floor.take(),
            transmittance,
            lights: std::mem::take(&mut self.lights),
            local: Local { emission: background, ..Local::default() },
        });
    }
}

impl<'a> RayRecord<'a> {
    /// The lights that a shadow ray was sent to, each with what that ray met.
    pub fn shadow_rays(&self) -> impl Iterator<Item = (&LightRecord<'a>, &Occluders<'a>)> {
        self.lights.iter().filter_map(|light| Some((light, light.occluders.as_ref()?)))
    }

    /// The ray's path at its far end, where the weight includes the absorption along the ray.
    pub fn path(&self) -> Path {
        self.ray.path.dimmed(self.transmittance)
    }

    /// The opacity of what the ray sees; 1 for the background.
    pub fn opacity(&self) -> f32 {
        self.point.as_ref().map_or(1.0, |point| point.parameters.opacity)
    }
}
