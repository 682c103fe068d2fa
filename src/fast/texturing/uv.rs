//! The (u, v) of many points on one shape. The common shapes have their own formula run in a
//! vectorised loop, and any other is asked for one point at a time.

use super::{contexts::Contexts, reader::TexturePoints};
use crate::accel::{InstructionSet, RayMask, vectorized};
use crate::math::Uv64;
use crate::shape::{LocalHit, Shape, UvDerivatives};
use crate::shape::{cone::Cone, mesh::Mesh, plane::Plane, quad::Quad, sphere::Sphere};
use smallvec::SmallVec;
use std::any::Any;

impl Contexts<'_> {
    /// Computes a UV set, with its derivatives and differentials, unless that has been done.
    pub fn find_uv(&mut self, vectors: InstructionSet, uv_set: usize) {
        let Some(shape) = self.shape.filter(|_| self.uv_set != Some(uv_set)) else { return };
        (self.uv_set, self.at.poles, self.on_label) = (Some(uv_set), RayMask::NONE, RayMask::NONE);
        for ray in self.rays.without(self.find_uv_by_kernel(vectors, shape, uv_set)) {
            let uv_derivatives = shape.uv_derivatives(&self.local_hit(ray), uv_set);
            self.at.set_uv(RayMask::ALL, ray, &uv_derivatives);
            self.at.poles.assign(RayMask::only(ray), uv_derivatives.has_pole);
        }
        if self.at.has_differentials {
            let (steps, TexturePoints { tangents, differentials, .. }) =
                (&self.steps, &mut self.at);
            let tangents = &*tangents;
            vectors.for_each(
                self.rays,
                differentials,
                #[inline(always)]
                move |[right, down], ray| {
                    let tangents = [tangents[0].get(ray), tangents[1].get(ray)];
                    let derivatives =
                        UvDerivatives { uv: Uv64::zeros(), tangents, has_pole: false };
                    let [a, b] = derivatives.changes([steps[0].get(ray), steps[1].get(ray)]);
                    (right[0][ray], right[1][ray], down[0][ray], down[1][ray]) =
                        (a.x, a.y, b.x, b.y);
                },
            );
        }
    }

    /// Returns the points that it has dealt with.
    fn find_uv_by_kernel(
        &mut self,
        vectors: InstructionSet,
        shape: &dyn Any,
        uv_set: usize,
    ) -> RayMask {
        let rays = self.rays;
        if let Some(&sphere) = shape.downcast_ref::<Sphere>().filter(|sphere| !sphere.cube_net) {
            self.map(
                vectors,
                rays,
                #[inline(always)]
                move |hit| sphere.spherical_uv(hit.point),
            )
        } else if let Some(&plane) = shape.downcast_ref::<Plane>() {
            self.map(
                vectors,
                rays,
                #[inline(always)]
                move |hit| plane.uv_derivatives(hit, 0),
            )
        } else if let Some(&quad) = shape.downcast_ref::<Quad>().filter(|quad| !quad.projective) {
            self.map(
                vectors,
                rays,
                #[inline(always)]
                move |hit| quad.bilinear_uv(hit.point),
            )
        } else if let Some(&cone) = shape.downcast_ref::<Cone>() {
            self.map_side(vectors, cone)
        } else if let Some(mesh) =
            shape.downcast_ref::<Mesh>().filter(|mesh| mesh.projection.is_none())
        {
            let mut left = rays;
            while let Some((face, rays)) = self.take_face(vectors, &mut left) {
                let uv_map = mesh.uv_map(face, uv_set);
                self.map(
                    vectors,
                    rays,
                    #[inline(always)]
                    move |hit| uv_map.at(hit.barycentric),
                );
            }
            rays
        } else {
            RayMask::NONE
        }
    }

    /// Maps the points on a cone's side, and on its label.
    fn map_side(&mut self, vectors: InstructionSet, cone: Cone) -> RayMask {
        let side = self.rays & vectorized!(vectors, self, |simd, this| this.face.equal_to(simd, 0));
        self.map(
            vectors,
            side,
            #[inline(always)]
            move |hit| cone.side_uv(hit.point),
        );
        if let Some(label) = cone.label {
            [self.on_label] = vectors.test_each(
                side,
                &mut self.at,
                #[inline(always)]
                move |this, ray| {
                    let on_side = this.uv_derivatives(ray);
                    let on_label = label.within(on_side);
                    this.set_uv(RayMask::ALL, ray, &on_label.unwrap_or(on_side));
                    [on_label.is_some()]
                },
            );
            self.at.poles = self.at.poles.without(self.on_label);
        }
        side
    }

    /// Gives some points the (u, v) of a formula that does not ask for the face, and returns them.
    #[inline(always)]
    fn map(
        &mut self,
        vectors: InstructionSet,
        rays: RayMask,
        formula: impl Fn(&LocalHit) -> UvDerivatives,
    ) -> RayMask {
        let [b1, b2] = &self.barycentric;
        let [poles] = vectors.test_each(
            rays,
            &mut self.at,
            #[inline(always)]
            move |this, ray| {
                let uv_derivatives = formula(&LocalHit {
                    face: 0,
                    point: this.position.get(ray),
                    barycentric: [b1[ray], b2[ray]],
                });
                this.set_uv(rays, ray, &uv_derivatives);
                [uv_derivatives.has_pole]
            },
        );
        self.at.poles |= poles;
        rays
    }

    /// Removes from `rays` and returns the first of them with all on the same face, and that face.
    pub fn take_face(
        &mut self,
        vectors: InstructionSet,
        rays: &mut RayMask,
    ) -> Option<(usize, RayMask)> {
        let (face, class) =
            vectorized!(vectors, self, |simd, this| this.face.take_class(simd, rays))?;
        Some((face as usize, class))
    }

    /// Each material slot that the points have, with its points.
    pub fn material_slots(&mut self, vectors: InstructionSet) -> SmallVec<[(usize, RayMask); 2]> {
        let mut slots = SmallVec::<[_; 2]>::new();
        let Some(shape) = self.shape else { return slots };
        if (shape as &dyn Any).is::<Cone>() {
            self.find_uv(vectors, 0);
            slots.extend([(0, self.rays.without(self.on_label)), (1, self.on_label)]);
        } else {
            for ray in self.rays {
                let slot = shape.material_slot(&self.local_hit(ray));
                slots.extend((slots.len()..=slot).map(|slot| (slot, RayMask::NONE)));
                slots[slot].1.insert(ray);
            }
        }
        slots.retain(|(_, rays)| !rays.is_empty());
        slots
    }
}
