//! Normal maps and bump maps at many points. This follows
//! [`Material::relief_normal`](crate::material::Material::relief_normal).

use super::material::Inputs;
use crate::accel::{InstructionSet, RayMask, Soa, Soa3};
use crate::material::bump::{raised_normal, reaches, refined_slope};
use crate::material::normal_map::frame_of;
use crate::material::{Bump, NormalMap};
use crate::math::{Color, Transform, Vector, Vector64, interpolate, narrow, product, widen};
use crate::texture::{Source, fine_step_in_pattern};
use nalgebra::Vector4;

type Maps<'a> = (Option<&'a NormalMap>, Option<&'a Bump>);

#[derive(Default)]
pub(super) struct Relief {
    /// The outward shading normal in the shape's coordinates, before any map and after those so far.
    normal: Soa3<f64>,
    tilted: Soa3<f64>,
    /// The tangent that the mesh has stored, with its handedness; zero if there is none.
    stored_tangent: Soa3,
    handedness: Soa,
    /// A bump's slope along u and along v.
    slopes: [Soa; 2],
    /// For the current difference, its step, and the texture's value ahead.
    step: Soa,
    ahead: Soa,
    /// The (u, v) and the position around which differences are taken.
    center_uv: Soa<f64>,
    center: Soa3<f64>,
}

impl Relief {
    /// Tilts the shading normals of some points by these maps. Those in `turned` point inwards.
    pub fn apply(
        &mut self,
        vectors: InstructionSet,
        ((normal_map, bump), &to_world): (Maps, &Transform),
        (contexts, reader): Inputs,
        rays: RayMask,
        (normals, turned): (&mut Soa3, RayMask),
    ) {
        let before = &*normals;
        let side = move |ray| if turned.contains(ray) { -1.0 } else { 1.0 };
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let normal = widen(to_world.inverse_normal(before.get::<Vector>(ray) * side(ray)));
                this.normal.set(ray, normal);
                this.tilted.set(ray, normal);
            },
        );
        if let Some(map) = normal_map {
            self.apply_normal_map(vectors, map, (contexts, reader), rays);
        }
        if let Some(bump) = bump {
            self.apply_bump(vectors, bump, (contexts, reader), rays);
        }
        let tilted = &self.tilted;
        vectors.for_each(
            rays,
            normals,
            #[inline(always)]
            move |normals, ray| {
                normals.set_if(rays, ray, to_world.normal(narrow(tilted.get(ray))) * side(ray))
            },
        );
    }

    fn apply_normal_map(
        &mut self,
        vectors: InstructionSet,
        map: &NormalMap,
        (contexts, reader): Inputs,
        rays: RayMask,
    ) {
        self.stored_tangent.fill(Vector::zeros());
        if let Some(mesh) = contexts.mesh().filter(|mesh| mesh.tangents.get().is_some()) {
            let mut left = rays;
            while let Some((face, rays)) = contexts.take_face(vectors, &mut left) {
                let Some(corners) = mesh.tangents_of(face) else { continue };
                for ray in rays {
                    let tangent = interpolate(corners, contexts.local_hit(ray).barycentric);
                    self.stored_tangent.set(ray, tangent.xyz());
                    self.handedness[ray] = tangent.w;
                }
            }
        }
        contexts.find_uv(vectors, map.texture.uv_set);
        let (contexts, decoder) = (&*contexts, map.decoder());
        let colors = reader.color(vectors, &map.texture, &contexts.at, rays);
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let (normal, [x, y, z]) = (this.normal.get(ray), this.stored_tangent.get(ray));
                let stored = Vector4::new(x, y, z, this.handedness[ray]);
                let frame = frame_of(normal, contexts.at.uv_derivatives(ray).tangents, stored);
                this.tilted.set(ray, decoder.normal(colors.get(ray), frame, normal));
            },
        );
    }

    fn apply_bump(
        &mut self,
        vectors: InstructionSet,
        bump: &Bump,
        (contexts, reader): Inputs,
        rays: RayMask,
    ) {
        contexts.find_uv(vectors, bump.texture.uv_set);
        for axis in 0..2 {
            self.find_slope(vectors, bump, axis, (contexts, reader), rays);
        }
        let (contexts, height) = (&*contexts, bump.height);
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let (normal, tilted) = (this.normal.get(ray), this.tilted.get(ray));
                let slopes = [this.slopes[0][ray], this.slopes[1][ray]];
                this.tilted.set(
                    ray,
                    raised_normal(&contexts.at.uv_derivatives(ray), normal, tilted, slopes, height),
                );
            },
        );
    }

    /// Finds a bump's slope along u or v. The contexts' points are moved to either side for the
    /// differences, and then moved back.
    fn find_slope(
        &mut self,
        vectors: InstructionSet,
        bump: &Bump,
        axis: usize,
        (contexts, reader): Inputs,
        rays: RayMask,
    ) {
        let (texture, at) = (&*bump.texture, &mut contexts.at);
        let (is_solid, quantum) =
            (matches!(texture.source, Source::Solid(..)), texture.quantization_step());
        if is_solid {
            let (linear, tangents) = (texture.placement.linear, &at.tangents[axis]);
            self.center = at.position;
            vectors.for_each(
                rays,
                &mut self.step,
                #[inline(always)]
                move |step, ray| {
                    step[ray] = fine_step_in_pattern(product(&linear, tangents.get(ray)))
                },
            );
        } else {
            self.center_uv = at.uv[axis];
            self.step = Soa::filled(texture.fine_steps(Default::default())[axis]);
        }

        for (index, &steps) in reaches(quantum).iter().enumerate() {
            for signed in [steps, -steps] {
                let (this, tangents) = (&*self, &at.tangents[axis]);
                match is_solid {
                    true => vectors.for_each(
                        rays,
                        &mut at.position,
                        #[inline(always)]
                        move |position, ray| {
                            let shift =
                                tangents.get::<Vector64>(ray) * f64::from(signed * this.step[ray]);
                            position.set(ray, this.center.get::<Vector64>(ray) + shift);
                        },
                    ),
                    false => vectors.for_each(
                        rays,
                        &mut at.uv[axis],
                        #[inline(always)]
                        move |uv, ray| {
                            uv[ray] = this.center_uv[ray] + f64::from(signed * this.step[ray])
                        },
                    ),
                }
                let values = reader.color(vectors, texture, at, rays);
                if signed > 0.0 {
                    vectors.for_each(
                        rays,
                        &mut self.ahead,
                        #[inline(always)]
                        move |ahead, ray| ahead[ray] = values.get::<Color>(ray).mean(),
                    );
                    continue;
                }
                let (step, ahead) = (&self.step, &self.ahead);
                vectors.for_each(
                    rays,
                    &mut self.slopes[axis],
                    #[inline(always)]
                    move |slope, ray| {
                        let reach = steps * step[ray];
                        let narrow = (ahead[ray] - values.get::<Color>(ray).mean()) / (2.0 * reach);
                        let refined = refined_slope(slope[ray], narrow, reach, quantum);
                        slope[ray] = if index == 0 { narrow } else { refined };
                    },
                );
            }
        }
        match is_solid {
            true => at.position = self.center,
            false => at.uv[axis] = self.center_uv,
        }
    }
}
