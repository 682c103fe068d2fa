//! The points that a bundle's rays have hit: [`SurfacePoint`] as columns.

use super::gloss::Lobes;
use super::media::InteriorId;
use super::parameters::{Needs, Parameters};
use crate::accel::{BUNDLE_SIZE, Hit, Hits, RayMask, Soa, Soa3};
use crate::material::{LightingModel, Material, MaterialParameters};
use crate::scene::{Geometry, MaterialId, SurfacePoint, World};
use std::borrow::Cow;

#[derive(Default)]
pub(super) struct Points<'a> {
    /// Its mask holds the rays that have a point.
    pub hits: Hits,
    pub position: Soa3,
    pub to_eye: Soa3,
    pub face_normal: Soa3,
    pub normal: Soa3,
    /// The normals of the clearcoats of the points in `with_coat_normal`.
    pub coat_normal: Soa3,
    pub with_coat_normal: RayMask,
    pub ray_offset: Soa,
    /// The face that was hit. It is set only on the parts in [`parts`](Self::parts).
    pub face: Soa<u32>,
    pub eta: Soa,
    pub reflectance: Soa,
    pub parameters: Parameters,
    pub lobes: Lobes,
    /// The bodies beyond each point, if the scene has media to track.
    pub beyond: Soa<InteriorId>,

    pub needs: Needs,
    /// The points for which the [`SurfacePoint`] field of that name holds.
    pub entering: RayMask,
    pub smooth: RayMask,
    pub gouraud: RayMask,
    pub covering_layer: RayMask,
    /// The points whose shading normal has been turned round to face the ray.
    pub turned: RayMask,
    /// The points that have Phong's highlight, and not Blinn's.
    pub phong: RayMask,
    /// The points whose rays are in a body, as their shadow rays then are too.
    pub in_bodies: RayMask,

    /// Each material that has been hit, with its points.
    pub materials: Vec<(MaterialId, RayMask)>,
    /// Each part of an object or an instance that is textured or may bound a body: one of the hits
    /// on it, and all its points.
    pub parts: Vec<(Hit<'a>, RayMask)>,
    /// The material whose parameters are in all lanes of the columns, if there is one. Neighbouring
    /// bundles mostly hit the same, and then need not fill the columns again.
    pub filled_with: Option<MaterialId>,
    /// The points that have been [shaded alone](Self::set). They are kept whole as well, because
    /// their hits and materials may not be those above.
    pub alone: RayMask,
    whole: Vec<Option<SurfacePoint<'a>>>,
}

/// The points, with one hit and one material that stand in for those of each.
#[derive(Clone, Copy)]
pub(super) struct View<'p, 'a> {
    points: &'p Points<'a>,
    hit: Hit<'a>,
    material: &'a Material,
}

impl<'a> View<'_, 'a> {
    /// Its hit and its material, from which a loop that changes the points [makes its own
    /// view](Points::view_with).
    #[inline(always)]
    pub fn stand_ins(self) -> (Hit<'a>, &'a Material) {
        (self.hit, self.material)
    }

    /// A point from the columns alone. The compiler keeps only the fields that are read.
    #[inline(always)]
    pub fn point(&self, ray: usize) -> SurfacePoint<'a> {
        let points = self.points;
        SurfacePoint {
            hit: Hit { t: points.hits.t[ray], ..self.hit },
            position: points.position.get(ray),
            to_eye: points.to_eye.get(ray),
            face_normal: points.face_normal.get(ray),
            normal: points.normal.get(ray),
            coat_normal: points
                .with_coat_normal
                .contains(ray)
                .then_some(points.coat_normal.get(ray)),
            ray_offset: points.ray_offset[ray],
            is_entering: points.entering.contains(ray),
            is_smooth: points.smooth.contains(ray),
            is_gouraud: points.gouraud.contains(ray),
            is_textured: false,
            covers_layer: points.covering_layer.contains(ray),
            eta: points.eta[ray],
            reflectance: points.reflectance[ray],
            material: self.material,
            parameters: Cow::Owned(points.parameters.get(ray)),
        }
    }
}

impl<'a> Points<'a> {
    /// A view of the points for formulas that ask for neither the primitive nor the material. There
    /// must be at least one point.
    #[inline(always)]
    pub fn view(&self, geometry: &'a Geometry) -> View<'_, 'a> {
        let hit = geometry.accel.hit(&self.hits, self.hits.rays.lowest().unwrap_or_default());
        let material = &geometry.materials[0].material;
        View { points: self, hit, material }
    }

    #[inline(always)]
    pub fn view_with(&self, (hit, material): (Hit<'a>, &'a Material)) -> View<'_, 'a> {
        View { points: self, hit, material }
    }

    #[inline]
    pub fn hit(&self, geometry: &'a Geometry, ray: usize) -> Hit<'a> {
        self.shaded_alone(ray)
            .map_or_else(|| geometry.accel.hit(&self.hits, ray), |point| point.hit)
    }

    #[inline]
    pub fn shaded_alone(&self, ray: usize) -> Option<&SurfacePoint<'a>> {
        if self.alone.contains(ray) { self.whole[ray].as_ref() } else { None }
    }

    /// The material of a point that has not been shaded alone, with all points that have it.
    #[inline]
    pub fn material_of(&self, ray: usize) -> (MaterialId, RayMask) {
        let own = self.materials.iter().find(|(_, rays)| rays.contains(ray));
        own.copied().expect("every point has a material")
    }

    /// The points that were hit from the same side as a given one, from outside or from inside.
    /// Those that have been shaded alone are left out.
    #[inline]
    pub fn on_same_side(&self, ray: usize) -> RayMask {
        let leaving = self.hits.rays.without(self.entering);
        let side = if self.entering.contains(ray) { self.entering } else { leaving };
        side.without(self.alone)
    }

    /// One point, whole.
    #[inline(never)]
    pub fn get(&self, geometry: &'a Geometry, ray: usize) -> SurfacePoint<'a> {
        if let Some(point) = self.shaded_alone(ray) {
            return point.clone();
        }
        let (hit, prepared) =
            (self.hit(geometry, ray), &geometry.materials[self.material_of(ray).0]);
        let view = View { points: self, hit, material: &prepared.material };
        let absorption = prepared.parameters.absorption;
        let parameters = MaterialParameters { absorption, ..self.parameters.get(ray) };
        SurfacePoint { parameters: Cow::Owned(parameters), ..view.point(ray) }
    }

    /// Replaces a point by one that has been shaded alone, by the reference tracer's steps.
    #[inline(never)]
    pub fn set(&mut self, world: &World, ray: usize, point: SurfacePoint<'a>) {
        let only = RayMask::only(ray);
        self.position.set(ray, point.position);
        self.face_normal.set(ray, point.face_normal);
        self.normal.set(ray, point.normal);
        (self.ray_offset[ray], self.eta[ray]) = (point.ray_offset, point.eta);
        self.reflectance[ray] = point.reflectance;
        self.parameters.set_if(RayMask::ALL, ray, &point.parameters);
        self.filled_with = None;
        if world.geometry.has_gloss {
            self.parameters.gloss.fill(world.instruction_set(), only, &point.parameters);
            self.coat_normal.set(ray, point.coat_normal.unwrap_or(point.normal));
            self.with_coat_normal.assign(only, point.coat_normal.is_some());
        }

        self.needs.assign(only, &point.parameters);
        self.entering.assign(only, point.is_entering);
        self.smooth.assign(only, point.is_smooth);
        self.gouraud.assign(only, point.is_gouraud);
        self.covering_layer.assign(only, point.covers_layer);
        self.phong.assign(only, world.lighting_model(point.material) == LightingModel::Phong);

        self.alone |= only;
        self.whole.resize(BUNDLE_SIZE, None);
        self.whole[ray] = Some(point);
    }
}

/// Adds rays to the entry of a short list that `is_same` finds, or else to a new entry.
#[inline(always)]
pub(super) fn add_to_list<T>(
    list: &mut Vec<(T, RayMask)>,
    key: T,
    rays: RayMask,
    is_same: impl Fn(&T, &T) -> bool,
) {
    match list.iter_mut().rev().find(|(known, _)| is_same(known, &key)) {
        Some((_, known)) => *known |= rays,
        None => list.push((key, rays)),
    }
}
