//! A small tracer that makes slips on purpose, so that the grader can compare a student's picture
//! with theirs. It is kept apart so that the [reference tracer](crate::reference) shows only what
//! is right. Without slips it draws lancer's own picture, and a test holds it to that.

mod bvh;
pub(super) mod camera;
mod lighting;
pub(super) mod paint;
pub(super) mod shapes;

pub(super) use bvh::{Bvh, entry};
pub(super) use lighting::highlight;

use super::scene::{Material, Rgb, Scene, Shape};
use super::slip::{Slips, Variant::*};
use crate::math::{Line, Vector64};
use shapes::Hit;

/// How far from a surface new rays start.
const RAY_OFFSET: f64 = 1e-7;

/// A scene, and a BVH over its objects.
pub(super) struct Prepared {
    pub scene: Scene,
    bvh: Bvh,
}

impl Prepared {
    pub fn new(scene: Scene) -> Self {
        Self { bvh: Bvh::over(&scene.objects), scene }
    }

    pub fn tracer(&self, slips: Slips) -> Tracer<'_> {
        Tracer { scene: &self.scene, bvh: &self.bvh, slips, outcome: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tracer<'a> {
    pub scene: &'a Scene,
    bvh: &'a Bvh,
    pub slips: Slips,
    /// Which of its [outcomes](Self::outcomes) an erratic slip has.
    outcome: usize,
}

/// A hit, ready to be lit.
struct Surface<'a> {
    position: Vector64,
    /// The unit normal on the ray's side.
    side: Vector64,
    /// The normal that is used for lighting, which a slip may have spoilt.
    normal: Vector64,
    is_entering: bool,
    diffuse: Rgb,
    material: &'a Material,
}

impl<'a> Tracer<'a> {
    /// What two slips do to a pixel depends on the student's rounding or tree, and cannot be
    /// foreseen. These tracers draw the possible outcomes, of which the first is the right picture.
    ///
    /// With shadow acne, every new ray hits its own surface, and a bounce then brings back no light
    /// or full light. With a faulty BVH, the eye ray overlooks some of its nearest hits.
    pub fn outcomes(self) -> impl Iterator<Item = Self> {
        let count = match () {
            () if self.slips.has(ShadowAcne) => 3,
            () if self.slips.has(FartherHit) => 6,
            () => 1,
        };
        (0..count).map(move |outcome| Self { outcome, ..self })
    }

    /// The light at a point of the image, which is given in pixels from the top left.
    pub fn light(&self, point: [f64; 2]) -> Rgb {
        let ray = camera::ray(&self.scene.camera, self.scene.size, point, self.slips);
        let light = self.radiance(&ray, 1);
        if self.slips.has(SwappedChannels) { light.zyx() } else { light }
    }

    /// The material that is seen at a point of the image, unless that is the sky.
    pub fn material_at(&self, point: [f64; 2]) -> Option<&'a Material> {
        let ray = camera::ray(&self.scene.camera, self.scene.size, point, self.slips);
        let (object, _) = self.nearest(&ray, true)?;
        Some(&self.scene.materials[self.scene.objects[object].material])
    }

    fn radiance(&self, ray: &Line, depth: u32) -> Rgb {
        let Some((object, hit)) = self.nearest(ray, depth == 1) else {
            let is_seen = depth == 1 || !self.slips.has(BlackSky);
            return paint::sky(&self.scene.sky, ray.direction) * f64::from(is_seen);
        };
        let surface = self.surface(ray, object, hit);
        let mut local = self.local_lighting(&surface, -ray.direction);
        if self.slips.has(BlendedReflection) {
            local -= local.component_mul(&surface.material.reflect);
        }
        let max_depth = self.scene.max_depth + u32::from(self.slips.has(TooDeep))
            - u32::from(self.slips.has(TooShallow));
        if depth < max_depth { local + self.bounces(&surface, ray.direction, depth) } else { local }
    }

    /// The light that comes along the reflected and the refracted ray, each with its weight.
    fn bounces(&self, surface: &Surface, incoming: Vector64, depth: u32) -> Rgb {
        let (&Material { mut reflect, transmit, ior, .. }, slips) = (surface.material, self.slips);
        let follow = |weight: Rgb, direction: Vector64, side: Vector64| {
            let origin = (surface.position + side * RAY_OFFSET).into();
            match () {
                () if weight == Rgb::zeros() => weight,
                () if self.has_acne() => weight * (2 * (self.outcome - 1)) as f64,
                () => weight.component_mul(&self.radiance(&Line { origin, direction }, depth + 1)),
            }
        };
        let is_entering = surface.is_entering || slips.has(SameIndexLeaving);
        let eta = if is_entering != slips.has(InvertedIndex) { 1.0 / ior } else { ior };
        let mut light = Rgb::zeros();
        match refract(incoming, surface.side, eta) {
            Some(bent) if slips.has(WrongSide) => light += follow(transmit, bent, surface.side),
            Some(bent) => light += follow(transmit, bent, -surface.side),
            None if slips.has(LostTotalReflection) => {}
            None => reflect += transmit,
        }
        if !slips.has(NoReflection) {
            light += follow(reflect, mirror(incoming, surface.side), surface.side);
        }
        light
    }

    /// Whether each new ray hits the surface that it leaves.
    fn has_acne(&self) -> bool {
        self.slips.has(ShadowAcne) && self.outcome > 0
    }

    /// The index of the object that a ray sees, and its hit on it.
    fn nearest(&self, ray: &Line, is_eye_ray: bool) -> Option<(usize, Hit)> {
        let slips = match is_eye_ray {
            true => self.slips,
            false => self.slips.without(FloorBehind).without(SphereBehind).without(FarRoot),
        };
        let hit_on = |object: usize| {
            Some((object, shapes::intersect(&self.scene.objects[object].shape, ray, slips)?))
        };
        if is_eye_ray && slips.has(FartherHit) && !slips.has(ShadowAcne) {
            let mut hits = Vec::new();
            self.bvh.visit(ray, f64::INFINITY, &mut |object, limit| {
                hits.extend(hit_on(object));
                limit
            });
            hits.sort_by(|a, b| a.1.t.total_cmp(&b.1.t));
            return hits.get(self.outcome.min(hits.len().saturating_sub(1))).copied();
        }
        let mut best: Option<(usize, Hit)> = None;
        self.bvh.visit(ray, f64::INFINITY, &mut |object, limit| {
            let wins = |new: &(usize, Hit)| match best {
                // The floor is object 0. A student draws it only where nothing else is hit.
                Some(old) if slips.has(FirstObject) => (new.0 == 0, new.0) < (old.0 == 0, old.0),
                Some(old) if slips.has(LastObject) => new.0 > old.0,
                Some(old) => new.1.t < old.1.t,
                None => true,
            };
            best = hit_on(object).filter(wins).or(best);
            best.map_or(limit, |(_, hit)| hit.t)
        });
        best
    }

    fn surface(&self, ray: &Line, object: usize, hit: Hit) -> Surface<'a> {
        let (object, position) = (&self.scene.objects[object], ray.at(hit.t).coords);
        let material = &self.scene.materials[object.material];
        let outward = shapes::outward(&object.shape, position);
        let is_entering = outward.dot(&ray.direction) < 0.0;
        let turned = if is_entering { outward } else { -outward };
        let keeps_length = self.slips.has(match object.shape {
            Shape::Sphere { .. } => UnnormalisedSphereNormal,
            _ => UnnormalisedFaceNormal,
        });
        let normal = if self.slips.has(UnturnedNormal) { outward } else { turned };
        Surface {
            position,
            side: turned.normalize(),
            normal: if keeps_length { normal } else { normal.normalize() },
            is_entering,
            diffuse: paint::diffuse(&material.diffuse, &object.shape, position, hit, self.slips),
            material,
        }
    }
}

pub(super) fn mirror(incoming: Vector64, normal: Vector64) -> Vector64 {
    incoming - normal * (2.0 * incoming.dot(&normal))
}

/// The refracted direction, or `None` if the reflection is total.
pub(super) fn refract(incoming: Vector64, normal: Vector64, eta: f64) -> Option<Vector64> {
    let along_surface = (incoming - normal * incoming.dot(&normal)) * eta;
    let cos_squared = 1.0 - along_surface.norm_squared();
    (cos_squared > 0.0).then(|| along_surface - normal * cos_squared.sqrt())
}
