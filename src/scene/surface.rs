//! From a hit to what shading needs. This is done once, for the nearest hit only, and (u, v) and
//! tangents are left out unless a texture asks for them.

use super::{Coating, Geometry, Part};
use crate::accel::Hit;
use crate::material::{Finish, Material, Site};
use crate::math::{
    Direction, Footprint, Point, Point64, ROUNDING, Ray, Transform, Vector, direction_of,
    interpolate, magnitude, narrow, widen,
};
use crate::shape::{Primitive, Shape, Spot};

/// A point that a ray has hit. Surfaces are two-sided, so both normals are turned to the side
/// from which the ray came.
#[derive(Clone, Copy)]
pub(crate) struct SurfacePoint<'a> {
    pub hit: Hit<'a>,
    pub position: Point,
    pub to_eye: Direction,
    /// The normal of the geometry itself.
    pub face_normal: Direction,
    /// The normal that is lit: interpolated, and tilted by relief.
    pub normal: Direction,
    /// How far the computed position may be from the true surface.
    pub clearance: f32,
    /// Whether the ray came from outside.
    pub is_entering: bool,
    /// Whether the normal is interpolated, and whether the light is instead.
    pub is_smooth: bool,
    pub is_gouraud: bool,
    pub material: &'a Material,
    pub finish: Finish,
}

impl Geometry {
    #[inline]
    pub fn surface<'a>(
        &'a self,
        hit: Hit<'a>,
        ray: &Ray,
        footprint: Option<&Footprint>,
    ) -> SurfacePoint<'a> {
        let position = ray.at(hit.t);
        let (outward, operand_size) = self.face_at(&hit, position);
        let is_entering = outward.dot(&ray.direction) < 0.0;
        let face_normal = if is_entering { outward } else { -outward };
        let clearance = ROUNDING * (magnitude(position.coords) + hit.t + operand_size);

        let part = &self.parts[hit.object];
        let smooth = self.interpolated_normal(&hit, part, hit.barycentric);
        let unbumped = smooth.unwrap_or(outward);
        let (material, finish, normal) = match self.coating(&hit, part) {
            Coating { material, uniform: Some(finish) } if !(part.is_mixed || part.has_colors) => {
                (material, *finish, unbumped)
            }
            // The point is taken just inside, so that a face that lies exactly between two cells
            // of a solid texture is wholly in one of them.
            _ => self.textured(
                &hit,
                position - outward * clearance,
                unbumped,
                footprint.map(|f| landing_steps(f, position, outward)),
            ),
        };

        let normal = if unbumped.dot(&face_normal) < 0.0 { -normal } else { normal };
        let (to_eye, is_smooth) = (-ray.direction, smooth.is_some());
        let is_gouraud = is_smooth && part.is_gouraud;
        SurfacePoint {
            hit,
            position,
            to_eye,
            face_normal,
            normal,
            clearance,
            is_entering,
            is_smooth,
            is_gouraud,
            material,
            finish,
        }
    }

    /// The finish where a shadow ray crosses a surface, and whether it enters there.
    #[inline]
    pub fn crossing(&self, hit: &Hit, ray: &Ray) -> (Finish, bool) {
        let (position, part) = (ray.at(hit.t), &self.parts[hit.object]);
        let (outward, _) = self.face_at(hit, position);
        let finish = match self.coating(hit, part).uniform {
            Some(finish) if !(part.is_mixed || part.has_colors) => finish,
            _ => {
                self.textured(
                    hit,
                    position - outward * (ROUNDING * magnitude(position.coords)),
                    outward,
                    None,
                )
                .1
            }
        };
        (finish, outward.dot(&ray.direction) < 0.0)
    }

    /// The outward normal of the primitive, and its [operand size](Primitive::operand_size) in the world.
    #[inline]
    fn face_at(&self, hit: &Hit, position: Point) -> (Direction, f32) {
        let Some(instance) = hit.instance.map(|index| &self.accel.instances[index]) else {
            return (hit.primitive.normal(position), hit.primitive.operand_size(position));
        };
        let local = instance.point_in_model(position);
        let normal = instance.normal_in_world(hit.primitive.normal(local));
        // A step of 1 along the normal in the model is a step of this in the world.
        let scale = 1.0 / normal.norm();
        let in_model = hit.primitive.operand_size(local) * scale;
        (normal * scale, in_model + magnitude(position - instance.origin()))
    }

    #[inline]
    fn coating(&self, hit: &Hit, part: &Part) -> &Coating {
        let inherited = || hit.instance.map_or(0, |index| self.appearances[index].material);
        &self.materials[part.material.unwrap_or_else(inherited)]
    }

    #[inline]
    fn interpolated_normal(
        &self,
        hit: &Hit,
        part: &Part,
        barycentric: [f32; 2],
    ) -> Option<Direction> {
        let corners = part.has_normals.then(|| part.shape.corner_normals(hit.face))??;
        self.normal_in_world(hit, part, interpolate(corners, barycentric))
    }

    #[inline]
    fn normal_in_world(&self, hit: &Hit, part: &Part, normal: Direction) -> Option<Direction> {
        let in_tree = narrow(part.to_tree.inverse_linear().tr_mul(&widen(normal)));
        direction_of(
            hit.instance
                .map_or(in_tree, |index| self.accel.instances[index].normal_in_world(in_tree)),
        )
    }

    fn object_to_world(&self, hit: &Hit) -> Transform {
        let to_tree = &self.parts[hit.object].to_tree;
        hit.instance.map_or(*to_tree, |index| to_tree.then(&self.appearances[index].to_world))
    }

    /// Reads the textures. Relief is applied in the object's own coordinates, so that it is
    /// stretched and mirrored with the object, as real relief would be.
    #[inline(never)]
    fn textured(
        &self,
        hit: &Hit,
        position: Point,
        normal: Direction,
        steps: Option<[Vector; 2]>,
    ) -> (&Material, Finish, Direction) {
        let (to_world, shape) = (self.object_to_world(hit), &*self.parts[hit.object].shape);
        let spot = Spot {
            face: hit.face,
            point: to_world.undo_point(position.cast()),
            barycentric: hit.barycentric,
        };
        let slot = if self.parts[hit.object].is_mixed { shape.material_slot(&spot) } else { 0 };
        let material = &self.coating(hit, &self.parts[hit.object + slot]).material;

        let (shape, spot) = shape.undisplaced(&spot).unwrap_or((shape, spot));
        let footprint =
            steps.map(|steps| steps.map(|step| to_world.inverse_linear() * widen(step)));
        let site = Site::new(shape, spot, widen(to_world.undo_normal(normal)), footprint);
        let normal =
            material.relief_normal(&site).map_or(normal, |tilted| to_world.normal(narrow(tilted)));
        (material, material.finish(&site), normal)
    }

    /// The corners of a smoothly shaded triangle, with their normals turned as the point's is.
    pub fn corners(&self, point: &SurfacePoint) -> Option<[(Point, Direction); 3]> {
        let (hit, part) = (&point.hit, &self.parts[point.hit.object]);
        let Primitive::Triangle(triangle) = hit.primitive else { return None };
        let normals = part
            .shape
            .corner_normals(hit.face)?
            .map(|normal| self.normal_in_world(hit, part, normal).unwrap_or_default());
        let side = normals.iter().sum::<Direction>().dot(&point.face_normal).signum();
        let in_world = |corner: Point| {
            hit.instance.map_or(corner, |index| {
                self.appearances[index].to_world.point(corner.cast()).cast()
            })
        };
        Some([0, 1, 2].map(|k| (in_world(triangle.corners[k]), normals[k] * side)))
    }

    /// The shading normal that the surface around a hit would have at a point nearby. How it
    /// differs from the hit's own tells how the surface curves.
    pub(super) fn normal_near(&self, point: &SurfacePoint, nearby: Point) -> Direction {
        let (hit, part) = (&point.hit, &self.parts[point.hit.object]);
        let unbumped = |position: Point| {
            let in_object = || -> Point64 { self.object_to_world(hit).undo_point(position.cast()) };
            let weights = part
                .shape
                .mesh()
                .filter(|_| point.is_smooth)
                .map(|mesh| mesh.spot(hit.face, in_object()).barycentric);
            weights
                .and_then(|weights| self.interpolated_normal(hit, part, weights))
                .unwrap_or_else(|| self.face_at(hit, position).0)
        };
        let here = unbumped(point.position);
        direction_of(
            point.normal + (unbumped(nearby) - here) * here.dot(&point.face_normal).signum(),
        )
        .unwrap_or(point.normal)
    }
}

/// From a point to where a ray's two neighbours meet the tangent plane there.
pub(super) fn landing_steps(
    footprint: &Footprint,
    position: Point,
    normal: Direction,
) -> [Vector; 2] {
    footprint.map(|neighbour| {
        let step = neighbour.at(neighbour.distance_to_plane(position, normal)) - position;
        if step.sum().is_finite() { step } else { Default::default() }
    })
}
