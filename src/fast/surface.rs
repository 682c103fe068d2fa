//! From a bundle's hits to its surface points. This follows `scene/surface.rs`, with the scalar work
//! done once for each primitive and each material that the bundle has hit.

use super::points::{Points, add_to_list};
use super::{FastTracer, media::OUTSIDE, paths::Paths};
use crate::accel::{Floats, Group, Hit, Instance, RayMask, Simd, Soa, Soa3, Vectors, vectorized};
use crate::material::LightingModel;
use crate::math::{Direction, Point, ROUNDING};
use crate::scene::{Geometry, World};
use crate::shape::{Primitive, disc::PlacedDisc, triangle::PlacedTriangle};

impl<'a> FastTracer<'a> {
    /// Makes the points of the rays that have a hit, and dims those rays by what was absorbed on the
    /// way.
    pub(super) fn make_points(&mut self, paths: &mut Paths, points: &mut Points<'a>) {
        let (world, geometry) = (self.world, &*self.world.geometry);
        vectorized!(world.instruction_set(), points, |simd, points| {
            points.find_normals(simd, geometry, paths);
            points.turn_to_rays(simd);
            points.fill_parameters(simd, world);
        });
        let mut alone = RayMask::NONE;
        if !points.parts.is_empty() {
            alone = self.texturing.apply(world, paths, points);
        }
        if !points.needs.glass.is_empty() {
            points.set_indices(world);
        }
        for ray in alone {
            let mut point = geometry.begin_point(points.hit(geometry, ray), &paths.rays.ray(ray));
            geometry.complete_point(&mut point, paths.differentials(world, ray).as_ref());
            points.set(world, ray, point);
        }
        let layered = self.cross_interfaces(paths, points);
        if geometry.has_media {
            self.media.cross_single_surfaces(paths, points, layered);
        }
        if geometry.has_gloss {
            points.prepare_gloss(world, paths);
        }
    }

    /// Replaces the points at which several surfaces coincide, and returns them.
    fn cross_interfaces(&mut self, paths: &mut Paths, points: &mut Points<'a>) -> RayMask {
        let (world, geometry, mut layered) = (self.world, &*self.world.geometry, RayMask::NONE);
        for (ray, hits) in self.intersector.ties() {
            let (line, path) = (paths.rays.ray(ray), paths.path(ray));
            if geometry.coincident_count(&line, &hits) > 1 {
                let differentials = paths.differentials(world, ray);
                let interior = self.media.interior(paths.interiors[ray]);
                let interface =
                    geometry.interface(&line, &hits, differentials.as_ref(), interior, path.layer);
                paths.weight.set(ray, path.dimmed(interface.transmittance).weight);
                points.set(world, ray, interface.point);
                points.beyond[ray] =
                    if geometry.has_media { self.media.add(interface.beyond) } else { OUTSIDE };
                layered.insert(ray);
            }
        }
        layered
    }
}

impl<'a> Points<'a> {
    /// Finds each point's position and outward normals, and lists the materials and the parts.
    /// `ray_offset` is left holding the operand size, and `normal` is not normalised yet.
    #[inline(always)]
    fn find_normals<S: Simd>(&mut self, simd: S, geometry: &'a Geometry, paths: &Paths) {
        for group in self.hits.rays.groups(simd) {
            let direction = paths.rays.direction.load(group);
            let position = paths.rays.origin.load(group).plus(direction, self.hits.t.load(group));
            self.position.store(group, position);
            self.to_eye.store(group, -direction);
        }
        [self.smooth, self.gouraud, self.covering_layer, self.alone] = [RayMask::NONE; 4];
        self.materials.clear();
        self.parts.clear();

        let mut left = self.hits.rays;
        while let Some((ray, rays)) = self.hits.take_item(simd, &mut left) {
            let hit = geometry.accel.hit(&self.hits, ray);
            let instance = hit.instance.map(|index| &geometry.accel.instances[index]);
            for group in rays.groups(simd) {
                let (outward, size) =
                    face_at(hit.primitive, instance, group, self.position.load(group));
                self.face_normal.merge(group, outward);
                self.ray_offset.merge(group, size);
            }

            let part = &geometry.parts[hit.part];
            if let Some([a, b, c]) = part.corner_normals(hit.face) {
                let corners =
                    [Vectors::splat(simd, a), Vectors::splat(simd, b), Vectors::splat(simd, c)];
                for group in rays.groups(simd) {
                    let normal = interpolate(corners, &self.hits.barycentric, group);
                    let normal = normal.transformed(&part.normal_to_tree);
                    self.normal.merge(
                        group,
                        match instance {
                            Some(instance) => instance.normals_in_world(normal),
                            None => normal,
                        },
                    );
                }
                self.smooth |= rays;
                self.gouraud |= rays.when(part.is_gouraud);
            }

            let material = geometry.material_id(&hit, part);
            add_to_list(&mut self.materials, material, rays, |a, b| a == b);
            if geometry.materials[material].varies_over(part)
                || (geometry.has_media && geometry.may_bound_body(&hit))
            {
                self.face.fill_rays(simd, rays, hit.face as u32);
                let is_same_part = |a: &Hit, b: &Hit| (a.part, a.instance) == (b.part, b.instance);
                add_to_list(&mut self.parts, hit, rays, is_same_part);
            }
        }
    }

    /// Finishes the shading normals and the ray offsets, and turns both normals to the side from
    /// which the ray came.
    #[inline(always)]
    fn turn_to_rays<S: Simd>(&mut self, simd: S) {
        let [mut entering, mut turned, mut smooth] = [RayMask::NONE; 3];
        for group in self.hits.rays.groups(simd) {
            let outward = self.face_normal.load(group);
            let is_entering = outward.dot(self.to_eye.load(group)).greater(0.0);
            let face_normal = Vectors::select(is_entering, outward, -outward);
            let mut normal = face_normal;
            entering |= group.rays_where(is_entering);
            if !(group.rays() & self.smooth).is_empty() {
                let (shading, exists) = self.normal.load(group).direction();
                let is_smooth = exists & group.among(self.smooth);
                let is_turned = shading.dot(face_normal).less(0.0);
                normal = Vectors::select(
                    is_smooth,
                    Vectors::select(is_turned, -shading, shading),
                    normal,
                );
                smooth |= group.rays_where(is_smooth);
                turned |= group.rays_where(is_smooth & is_turned);
            }
            self.face_normal.store(group, face_normal);
            self.normal.store(group, normal);
            let size = self.position.load(group).magnitude() + self.hits.t.load(group);
            self.ray_offset.store(group, (size + self.ray_offset.load(group)) * ROUNDING);
            self.reflectance.store(group, simd.splat(0.0));
        }
        self.turned = turned | self.hits.rays.without(smooth | entering);
        (self.entering, self.smooth, self.gouraud) = (entering, smooth, self.gouraud & smooth);
    }

    /// Gives each point the parameters that its material has without textures.
    #[inline(always)]
    fn fill_parameters<S: Simd>(&mut self, simd: S, world: &World) {
        (self.needs, self.phong, self.with_coat_normal) = Default::default();
        for (index, &(material, rays)) in self.materials.iter().enumerate() {
            let prepared = &world.geometry.materials[material];
            if index > 0 || self.filled_with != Some(material) {
                // A bundle of one material fills all lanes, for the next bundle may need the others.
                let is_only = self.materials.len() == 1;
                let filled = if is_only { RayMask::ALL } else { rays };
                self.parameters.fill(simd, filled, &prepared.parameters);
                if world.geometry.has_gloss {
                    self.parameters.gloss.fill(
                        world.instruction_set(),
                        filled,
                        &prepared.parameters,
                    );
                }
                self.filled_with = is_only.then_some(material);
            }
            self.needs.assign(rays, &prepared.parameters);
            self.phong |=
                rays.when(world.lighting_model(&prepared.material) == LightingModel::Phong);
        }
    }

    /// Gives the points on glass the ratio of the indices at a surface with nothing around it.
    fn set_indices(&mut self, world: &'a World) {
        vectorized!(world.instruction_set(), self, |simd, this| {
            for &(material, rays) in &this.materials {
                let ior = world.geometry.materials[material].material.ior;
                for group in (rays & this.needs.glass).groups(simd) {
                    this.eta.merge(group, group.among(this.entering).select(1.0 / ior, ior));
                }
            }
        });
        self.set_reflectances(world, self.needs.glass);
    }

    /// Computes the reflectance of some points on glass from their `eta`.
    pub(super) fn set_reflectances(&mut self, world: &'a World, rays: RayMask) {
        let has_fresnel = |&&(id, _): &&(usize, _)| world.geometry.materials[id].material.fresnel;
        let fresnel = self.materials.iter().filter(has_fresnel);
        let fresnel = fresnel.fold(RayMask::NONE, |all, (_, rays)| all | *rays);
        let (vectors, view) = (world.instruction_set(), self.view(&world.geometry));
        let mut reflectance = self.reflectance;
        let (with, without) = (rays & fresnel, rays.without(fresnel));
        vectors.for_each(
            with,
            &mut reflectance,
            #[inline(always)]
            move |all, ray| all.set_if(with, ray, view.point(ray).glass_reflectance(true)),
        );
        vectors.for_each(
            without,
            &mut reflectance,
            #[inline(always)]
            move |all, ray| all.set_if(without, ray, view.point(ray).glass_reflectance(false)),
        );
        self.reflectance = reflectance;
    }
}

/// Barycentric interpolation in each lane.
#[inline(always)]
pub(super) fn interpolate<S: Simd>(
    [a, b, c]: [Vectors<S>; 3],
    [b1, b2]: &[Soa; 2],
    group: Group<S>,
) -> Vectors<S> {
    let (b1, b2) = (b1.load(group), b2.load(group));
    a.scaled(-b1 - b2 + 1.0).plus(b, b1).plus(c, b2)
}

/// The outward normal of a primitive and its [operand size](Primitive::operand_size) at each of
/// some positions, all in world space.
#[inline(always)]
pub(super) fn face_at<S: Simd>(
    primitive: &Primitive,
    instance: Option<&Instance>,
    group: Group<S>,
    position: Vectors<S>,
) -> (Vectors<S>, Floats<S>) {
    let simd = group.simd;
    let point = match instance {
        Some(instance) => instance.points_in_model(position),
        None => position,
    };
    let (normal, size) = match primitive {
        Primitive::Triangle(PlacedTriangle { plane, .. })
        | Primitive::Disc(PlacedDisc { plane, .. }) => {
            let normal = Vectors::splat(simd, plane.normal);
            (normal, (normal * point).magnitude())
        }
        Primitive::Sphere(sphere) => {
            let outward = point - Vectors::splat(simd, sphere.center);
            (outward.direction_or(Vectors::splat(simd, Direction::y())), simd.splat(sphere.radius))
        }
        Primitive::Cone(cone) => {
            let (from_base, axis) =
                (point - Vectors::splat(simd, cone.base), Vectors::splat(simd, cone.axis));
            let off_axis = from_base.plus(axis, -from_base.dot(axis));
            let outward = off_axis.direction_or(Vectors::splat(simd, [0.0; 3]));
            (
                outward.plus(axis, -cone.slope).direction_or(axis),
                from_base.magnitude() + cone.radius,
            )
        }
        Primitive::Other(_) => {
            let mut points = Soa3::default();
            points.store(group, point);
            let (normals, sizes) = lane_by_lane(primitive, &points, group.rays());
            (normals.load(group), sizes.load(group))
        }
    };
    let Some(instance) = instance else { return (normal, size) };
    let normal = instance.normals_in_world(normal);
    let scale = normal.dot(normal).sqrt().recip();
    let from_origin = position - Vectors::splat(simd, instance.origin());
    (normal.scaled(scale), size.mul_add(scale, from_origin.magnitude()))
}

/// The normals and operand sizes of a primitive that has no kernel.
#[inline(never)]
fn lane_by_lane(primitive: &Primitive, points: &Soa3, rays: RayMask) -> (Soa3, Soa) {
    let (mut normals, mut sizes) = (Soa3::default(), Soa::default());
    for ray in rays {
        let point: Point = points.get(ray);
        normals.set(ray, primitive.normal(point));
        sizes[ray] = primitive.operand_size(point);
    }
    (normals, sizes)
}
