//! Computing the surface point that shading needs from a hit. This is done once, for the nearest
//! hit only, and (u, v) and tangents are computed only if a texture needs them.

use super::{Geometry, MaterialId, ObjectPart, PreparedMaterial};
use crate::accel::Hit;
use crate::material::{Material, MaterialParameters, Parameter, TextureContext};
use crate::math::{
    Direction, Point, Point64, ROUNDING, Ray, RayDifferentials, Transform, Vector, direction_of,
    interpolate, magnitude, narrow, widen,
};
use crate::shape::{LocalHit, Primitive, Shape};
use std::borrow::Cow;

/// A point that a ray has hit. Surfaces are two-sided, so both normals are turned to the side
/// from which the ray came.
#[derive(Clone)]
pub(crate) struct SurfacePoint<'a> {
    pub hit: Hit<'a>,
    pub position: Point,
    pub to_eye: Direction,
    /// The normal of the geometry itself.
    pub face_normal: Direction,
    /// The shading normal, after interpolation, normal mapping and bump mapping.
    pub normal: Direction,
    /// The shading normal of a clearcoat, where it is another.
    pub coat_normal: Option<Direction>,
    /// A bound on the distance between the computed position and the true surface. New rays are
    /// offset from the surface by this much, to avoid shadow acne.
    pub ray_offset: f32,
    /// Whether the ray came from outside.
    pub is_entering: bool,
    /// `is_smooth` says that the normal is interpolated from vertex normals. `is_gouraud` says that
    /// the lighting is computed at the vertices and interpolated instead.
    pub is_smooth: bool,
    pub is_gouraud: bool,
    /// Whether the material varies over the surface.
    pub is_textured: bool,
    /// Whether another [layer](super::layers) of the same interface lies beneath this one.
    pub covers_layer: bool,
    /// On glass, the ratio of the indices of refraction: the incident side's over the far side's.
    pub eta: f32,
    /// The Fresnel reflectance: the fraction of `transmit` that is reflected instead.
    pub reflectance: f32,
    pub material: &'a Material,
    /// The material's parameters at this point. They are borrowed unless textures have changed
    /// them.
    pub parameters: Cow<'a, MaterialParameters>,
}

impl SurfacePoint<'_> {
    /// Whether the surface refracts here.
    #[inline(always)]
    pub fn is_glass(&self) -> bool {
        !self.parameters.transmit.is_black()
    }

    /// The cosine of the angle between the ray and the geometry's normal.
    #[inline]
    pub(super) fn cosine(&self) -> f32 {
        self.face_normal.dot(&self.to_eye).abs()
    }

    /// The geometric normal, pointing to the outside of the object.
    #[inline(always)]
    pub fn outward(&self) -> Direction {
        if self.is_entering { self.face_normal } else { -self.face_normal }
    }
}

impl PreparedMaterial {
    pub(super) fn of(material: Material) -> Self {
        let is_textured = material.textures().next().is_some();
        let has_medium = material.medium().is_some();
        Self {
            parameters: material.untextured_parameters(),
            is_textured,
            has_textured_passage: material.has_textured_passage(),
            has_textured_absorption: material.has_map(Parameter::Absorption),
            has_medium,
            material,
        }
    }

    #[inline]
    pub fn varies_over(&self, part: &ObjectPart) -> bool {
        self.is_textured | part.is_mixed | part.has_colors
    }

    /// Whether what a shadow ray finds on crossing the part depends on where it does so.
    #[inline]
    pub fn passage_varies_over(&self, part: &ObjectPart) -> bool {
        self.has_textured_passage | part.is_mixed | part.has_colors
    }
}

impl ObjectPart {
    /// The normals to interpolate over a face, in the shape's coordinates.
    #[inline(always)]
    pub fn corner_normals(&self, face: usize) -> Option<[Direction; 3]> {
        if self.has_normals { self.shape.corner_normals(face) } else { None }
    }
}

impl Geometry {
    /// The first of two steps that make a hit's surface point: finds its position and outward
    /// normals.
    #[inline(always)]
    pub fn begin_point<'a>(&'a self, hit: Hit<'a>, ray: &Ray) -> SurfacePoint<'a> {
        let (position, part) = (ray.at(hit.t), &self.parts[hit.part]);
        let (outward, operand_size) = self.face_at(&hit, position);
        let smooth = self.interpolated_normal(&hit, part, hit.barycentric);
        let prepared_material = self.prepared_material(&hit, part);
        SurfacePoint {
            hit,
            position,
            to_eye: -ray.direction,
            face_normal: outward,
            normal: smooth.unwrap_or(outward),
            coat_normal: None,
            ray_offset: ray_offset(position, hit.t, operand_size),
            is_entering: true,
            is_smooth: smooth.is_some(),
            is_gouraud: smooth.is_some() && part.is_gouraud,
            is_textured: prepared_material.varies_over(part),
            covers_layer: false,
            eta: 1.0,
            reflectance: 0.0,
            material: &prepared_material.material,
            parameters: Cow::Borrowed(&prepared_material.parameters),
        }
    }

    /// The second step: turns the normals to the side from which the ray came, and reads the
    /// textures.
    #[inline(always)]
    pub fn complete_point<'a>(
        &'a self,
        point: &mut SurfacePoint<'a>,
        differentials: Option<&RayDifferentials>,
    ) {
        point.is_entering = point.face_normal.dot(&point.to_eye) > 0.0;
        let is_inward = point.is_smooth && point.normal.dot(&point.face_normal) < 0.0;
        let is_turned = point.is_entering == is_inward;
        if !point.is_entering {
            point.face_normal = -point.face_normal;
        }
        if is_turned {
            point.normal = -point.normal;
        }
        if point.is_textured {
            self.apply_textures(point, if is_turned { -1.0 } else { 1.0 }, differentials);
        }
        if point.is_glass() {
            let ior = point.material.ior;
            point.set_eta(if point.is_entering { 1.0 / ior } else { ior });
        }
    }

    /// Applies the material's textures, normal map and bump map to a point. `side` is −1 if the
    /// point's shading normal has been flipped, and otherwise 1.
    #[inline(never)]
    fn apply_textures<'a>(
        &'a self,
        point: &mut SurfacePoint<'a>,
        side: f32,
        differentials: Option<&RayDifferentials>,
    ) {
        let (material, context, to_world) =
            self.texture_context_at(point, point.normal * side, differentials);
        (point.material, point.parameters) = (material, Cow::Owned(material.parameters(&context)));
        if let Some(tilted) = material.relief_normal(&context) {
            point.normal = to_world.normal(narrow(tilted)) * side;
        }
        point.coat_normal =
            material.coat_normal(&context).map(|own| to_world.normal(narrow(own)) * side);
    }

    /// Rebuilds the context in which the point's textures were evaluated.
    pub fn texture_context(
        &self,
        point: &SurfacePoint,
        differentials: Option<&RayDifferentials>,
    ) -> TextureContext<'_> {
        let outward = point.outward();
        self.texture_context_at(point, self.smooth_normal(point).unwrap_or(outward), differentials)
            .1
    }

    /// The interpolated normal as the mesh gives it, without turning it towards the ray.
    pub fn smooth_normal(&self, point: &SurfacePoint) -> Option<Direction> {
        self.interpolated_normal(&point.hit, &self.parts[point.hit.part], point.hit.barycentric)
    }

    /// The material, texture context and object-to-world transform at a point. The position is
    /// moved just inside the surface, so that a face that lies exactly between two cells of a solid
    /// texture is wholly in one of them.
    #[inline(always)]
    fn texture_context_at(
        &self,
        point: &SurfacePoint,
        normal: Direction,
        differentials: Option<&RayDifferentials>,
    ) -> (&Material, TextureContext<'_>, Cow<'_, Transform>) {
        let outward = point.outward();
        let steps = differentials
            .map(|differentials| position_differentials(differentials, point.position, outward));
        self.context(&point.hit, point.position - outward * point.ray_offset, normal, steps)
    }

    /// Gives a point another material, whose textures are read as if they lay on the point's shape.
    pub(super) fn replace_material<'a>(
        &'a self,
        point: &mut SurfacePoint<'a>,
        material: &'a Material,
    ) {
        let parameters = material.parameters(&self.texture_context(point, None));
        (point.material, point.parameters) = (material, Cow::Owned(parameters));
        point.reflectance = 0.0;
    }

    /// The outward normal of the primitive and its [operand size](Primitive::operand_size), both in
    /// world space.
    #[inline(always)]
    pub fn face_at(&self, hit: &Hit, position: Point) -> (Direction, f32) {
        let Some(instance) = hit.instance.map(|index| &self.accel.instances[index]) else {
            return (hit.primitive.normal(position), hit.primitive.operand_size(position));
        };
        let local = instance.point_in_model(position);
        let normal = instance.normal_in_world(hit.primitive.normal(local));
        // A distance of 1 from the surface in model space is a distance of `scale` in world space.
        let scale = 1.0 / normal.norm();
        let in_model = hit.primitive.operand_size(local) * scale;
        (normal * scale, in_model + magnitude(position - instance.origin()))
    }

    #[inline]
    pub fn material_id(&self, hit: &Hit, part: &ObjectPart) -> MaterialId {
        let inherited = || hit.instance.map_or(0, |index| self.instance_shading[index].material);
        part.material.unwrap_or_else(inherited)
    }

    #[inline]
    pub(super) fn prepared_material(&self, hit: &Hit, part: &ObjectPart) -> &PreparedMaterial {
        &self.materials[self.material_id(hit, part)]
    }

    #[inline(always)]
    fn interpolated_normal(
        &self,
        hit: &Hit,
        part: &ObjectPart,
        barycentric: [f32; 2],
    ) -> Option<Direction> {
        let corners = part.corner_normals(hit.face)?;
        self.normal_in_world(hit, part, interpolate(corners, barycentric))
    }

    #[inline(always)]
    fn normal_in_world(
        &self,
        hit: &Hit,
        part: &ObjectPart,
        normal: Direction,
    ) -> Option<Direction> {
        let in_tree = part.normal_to_tree * normal;
        direction_of(
            hit.instance
                .map_or(in_tree, |index| self.accel.instances[index].normal_in_world(in_tree)),
        )
    }

    #[inline]
    pub fn object_to_world(&self, hit: &Hit) -> Cow<'_, Transform> {
        let to_tree = &self.parts[hit.part].to_tree;
        match hit.instance {
            Some(index) => Cow::Owned(to_tree.then(&self.instance_shading[index].to_world)),
            None => Cow::Borrowed(to_tree),
        }
    }

    /// The material at a hit, the context for its textures, and the object-to-world transform. Bump
    /// and normal maps are applied in the object's own coordinates, so that they are stretched and
    /// mirrored with the object, as real relief would be.
    #[inline(always)]
    pub(super) fn context(
        &self,
        hit: &Hit,
        position: Point,
        normal: Direction,
        steps: Option<[Vector; 2]>,
    ) -> (&Material, TextureContext<'_>, Cow<'_, Transform>) {
        let (to_world, shape) = (self.object_to_world(hit), &*self.parts[hit.part].shape);
        let local_hit = LocalHit {
            face: hit.face,
            point: to_world.inverse_point(position.cast()),
            barycentric: hit.barycentric,
        };
        let slot = if self.parts[hit.part].is_mixed { shape.material_slot(&local_hit) } else { 0 };
        let material = &self.prepared_material(hit, &self.parts[hit.part + slot]).material;

        let (shape, local_hit) = shape.undisplaced(&local_hit).unwrap_or((shape, local_hit));
        let differentials =
            steps.map(|steps| steps.map(|step| to_world.inverse_vector(widen(step))));
        let context = TextureContext::new(
            shape,
            local_hit,
            widen(to_world.inverse_normal(normal)),
            differentials,
        );
        (material, context, to_world)
    }

    /// The corners of a smoothly shaded triangle, with their normals turned to the side that
    /// `face_normal` points to.
    pub fn corners(&self, hit: &Hit, face_normal: Direction) -> Option<[(Point, Direction); 3]> {
        let part = &self.parts[hit.part];
        let (corners, mut normals) = (self.triangle(hit)?, part.corner_normals(hit.face)?);
        for normal in &mut normals {
            *normal = self.normal_in_world(hit, part, *normal).unwrap_or_default();
        }
        let side = (normals[0] + normals[1] + normals[2]).dot(&face_normal).signum();
        let corner = |k: usize| (corners[k], normals[k] * side);
        Some([corner(0), corner(1), corner(2)])
    }

    /// The corners of the hit triangle in world space, or `None` for any other primitive.
    #[inline]
    pub fn triangle(&self, hit: &Hit) -> Option<[Point; 3]> {
        let Primitive::Triangle(triangle) = hit.primitive else { return None };
        let Some(index) = hit.instance else { return Some(triangle.corners) };
        let to_world = &self.instance_shading[index].to_world;
        Some(
            triangle
                .corners
                .map(|corner| narrow(to_world.point(widen(corner.coords).into()).coords).into()),
        )
    }

    /// The shading normal that the surface around a hit would have at a nearby point. Its
    /// difference from the hit's own normal measures the curvature of the surface.
    pub(super) fn normal_near(&self, point: &SurfacePoint, nearby: Point) -> Direction {
        let (hit, part) = (&point.hit, &self.parts[point.hit.part]);
        let unbumped = |position: Point| {
            let in_object =
                || -> Point64 { self.object_to_world(hit).inverse_point(position.cast()) };
            let weights = part
                .shape
                .mesh()
                .filter(|_| point.is_smooth)
                .map(|mesh| mesh.local_hit(hit.face, in_object()).barycentric);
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

/// The offsets from a point to where the two ray differentials meet the tangent plane there.
#[inline(always)]
pub(crate) fn position_differentials(
    differentials: &RayDifferentials,
    position: Point,
    normal: Direction,
) -> [Vector; 2] {
    let mut steps = [Vector::zeros(); 2];
    for (step, neighbour) in steps.iter_mut().zip(differentials) {
        let found = neighbour.at(neighbour.distance_to_plane(position, normal)) - position;
        if (found.x + found.y + found.z).is_finite() {
            *step = found;
        }
    }
    steps
}

/// How far a new ray must start from a hit at `position`, which its ray reached at `t`, to be sure
/// of its side of the surface: a few roundings of all the numbers that went into the hit.
#[inline(always)]
pub(super) fn ray_offset(position: Point, t: f32, operand_size: f32) -> f32 {
    ROUNDING * (magnitude(position.coords) + t.abs() + operand_size)
}
