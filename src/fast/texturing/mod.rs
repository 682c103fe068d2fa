//! Textures and vertex colours for a bundle's points, one part of an object at a time. All points
//! of a part have one shape, one transform and, but for a label, one material, so they all take the
//! same steps.

mod contexts;
mod image;
mod material;
mod noise;
mod pattern;
mod reader;
mod relief;
mod texels;
mod uv;

use super::points::{Points, add_to_list};
use super::{parameters::Parameters, paths::Paths};
use crate::accel::{Hit, Hits, InstructionSet, RayMask, Soa3, vectorized};
use crate::light::Background;
use crate::material::LightingModel;
use crate::scene::{Geometry, MaterialId, PreparedMaterial, World};
use contexts::Contexts;
use reader::TextureReader;
use smallvec::SmallVec;

/// With fewer points than this on a part, it is quicker to texture each alone.
pub(super) const FEWEST_POINTS: u32 = 3;

pub(super) struct Texturing<'a> {
    geometry: &'a Geometry,
    vectors: InstructionSet,
    contexts: Contexts<'a>,
    reader: TextureReader,
    factors: material::Factors,
    relief: relief::Relief,
    /// The parameters of the surfaces that shadow rays cross.
    crossed: Parameters,
}

impl<'a> Texturing<'a> {
    pub fn new(geometry: &'a Geometry) -> Self {
        Self {
            geometry,
            vectors: geometry.accel.instruction_set,
            contexts: Contexts::default(),
            reader: TextureReader::default(),
            factors: material::Factors::new(geometry),
            relief: relief::Relief::default(),
            crossed: Parameters::default(),
        }
    }

    /// Applies textures, normal maps and bump maps to the points that have any. Returns those that
    /// are left for the caller to shade alone.
    pub fn apply(&mut self, world: &World, paths: &Paths, points: &mut Points<'a>) -> RayMask {
        let (geometry, vectors, mut alone) = (self.geometry, self.vectors, RayMask::NONE);
        let mut has_changed = false;
        for index in 0..points.parts.len() {
            let (hit, rays) = points.parts[index];
            let part = &geometry.parts[hit.part];
            let own = geometry.material_id(&hit, part);
            if !geometry.materials[own].varies_over(part) {
                continue;
            } else if rays.size() < FEWEST_POINTS {
                alone |= rays;
                continue;
            }
            let to_world = geometry.object_to_world(&hit);
            let neighbours = geometry.uses_differentials.then_some(paths);
            self.contexts.locate_points(
                vectors,
                (&*part.shape, &to_world),
                points,
                neighbours,
                rays,
            );

            for (id, rays) in self.materials(&hit, rays) {
                let PreparedMaterial { material, has_textured_absorption, .. } =
                    &geometry.materials[id];
                if id != own {
                    points.materials.iter_mut().for_each(|(_, all)| *all = all.without(rays));
                    add_to_list(&mut points.materials, id, rays, |a, b| a == b);
                    points
                        .phong
                        .assign(rays, world.lighting_model(material) == LightingModel::Phong);
                }
                if *has_textured_absorption {
                    alone |= rays;
                    continue;
                }
                if id != own || part.has_colors || !material.maps.is_empty() {
                    let inputs = (&mut self.contexts, &mut self.reader);
                    self.factors.apply(vectors, material, inputs, rays, &mut points.parameters);
                    has_changed = true;
                }
                if material.has_own_coat_normal() {
                    let (inputs, maps) = (
                        (&mut self.contexts, &mut self.reader),
                        (material.coat_normal_map.as_ref(), None),
                    );
                    for ray in rays {
                        points.coat_normal.set(ray, points.normal.get::<[f32; 3]>(ray));
                    }
                    points.with_coat_normal |= rays;
                    self.relief.apply(
                        vectors,
                        (maps, &to_world),
                        inputs,
                        rays,
                        (&mut points.coat_normal, points.turned),
                    );
                }
                if material.normal_map.is_some() || material.bump.is_some() {
                    let (inputs, maps) = (
                        (&mut self.contexts, &mut self.reader),
                        (material.normal_map.as_ref(), material.bump.as_ref()),
                    );
                    self.relief.apply(
                        vectors,
                        (maps, &to_world),
                        inputs,
                        rays,
                        (&mut points.normal, points.turned),
                    );
                }
            }
        }
        if has_changed {
            points.filled_with = None;
            vectorized!(vectors, points, |simd, points| {
                points.needs = points.parameters.needs(simd, points.hits.rays);
            });
        }
        alone
    }

    /// Prepares to read the textures where shadow rays cross one primitive, at these positions.
    pub fn locate_crossings(&mut self, hit: &Hit, hits: &Hits, positions: &Soa3, rays: RayMask) {
        let (shape, to_world) =
            (&*self.geometry.parts[hit.part].shape, self.geometry.object_to_world(hit));
        self.contexts.locate_crossings(
            self.vectors,
            (shape, &to_world),
            (hit.face, hits),
            positions,
            rays,
        );
    }

    /// The materials of the points that were located last, which are on the part of this hit.
    pub fn materials(&mut self, hit: &Hit, rays: RayMask) -> SmallVec<[(MaterialId, RayMask); 2]> {
        let parts = &self.geometry.parts[hit.part..];
        let mut slots = match parts[0].is_mixed {
            true => self.contexts.material_slots(self.vectors),
            false => SmallVec::from_elem((0, rays), 1),
        };
        slots
            .iter_mut()
            .for_each(|(slot, _)| *slot = self.geometry.material_id(hit, &parts[*slot]));
        slots
    }

    /// Finds the share of light that passes a material at some of the crossings located last.
    pub fn passes(&mut self, prepared: &PreparedMaterial, rays: RayMask, passes: &mut Soa3) {
        let (vectors, crossed) = (self.vectors, &mut self.crossed);
        if prepared.has_textured_passage || self.contexts.has_colors() {
            let inputs = (&mut self.contexts, &mut self.reader);
            self.factors.apply(vectors, &prepared.material, inputs, rays, crossed);
            let crossed = &*crossed;
            vectors.for_each(
                rays,
                passes,
                #[inline(always)]
                move |passes, ray| passes.set_if(rays, ray, crossed.get(ray).passes()),
            );
        } else {
            vectorized!(vectors, passes, |simd, passes| passes.fill_rays(
                simd,
                rays,
                prepared.parameters.passes()
            ));
        }
    }

    /// The background in each of these directions.
    pub fn background(
        &mut self,
        background: &Background,
        directions: &Soa3,
        rays: RayMask,
    ) -> &Soa3 {
        let (vectors, at) = (self.vectors, &mut self.contexts.at);
        match background {
            Background::Color(color) => self.reader.plain(vectors, *color),
            Background::Gradient(ramp) => self.reader.ramp_of(
                vectors,
                ramp,
                rays,
                #[inline(always)]
                move |ray| Background::ramp_level(directions.get(ray)),
            ),
            &Background::Studio(studio) => self.reader.color_of(
                vectors,
                rays,
                #[inline(always)]
                move |ray| studio.color(directions.get(ray)),
            ),
            Background::Image(map) => {
                (at.poles, at.has_differentials) = (RayMask::NONE, false);
                vectors.for_each(
                    rays,
                    &mut at.uv,
                    #[inline(always)]
                    move |[u, v], ray| {
                        [u[ray], v[ray]] = Background::uv(directions.get(ray)).into()
                    },
                );
                self.reader.light(vectors, map, at, rays)
            }
        }
    }
}
