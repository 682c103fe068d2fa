//! [`TextureContext`](crate::material::TextureContext) as columns, for points on one shape.

use super::reader::TexturePoints;
use crate::accel::{Hits, InstructionSet, RayMask, Soa, Soa3};
use crate::fast::{paths::Paths, points::Points};
use crate::math::{Point, Transform, Vector, widen};
use crate::scene::position_differentials;
use crate::shape::{LocalHit, Shape, mesh::Mesh};

/// A shape, and the transform from its coordinates to the world's.
pub(super) type Placed<'a, 't> = (&'a dyn Shape, &'t Transform);

#[derive(Default)]
pub(super) struct Contexts<'a> {
    /// The shape from which textures are read: for a displaced one, the original.
    pub shape: Option<&'a dyn Shape>,
    /// The points that have been located.
    pub rays: RayMask,
    pub face: Soa<u32>,
    pub barycentric: [Soa; 2],
    /// Its positions are those in the shape's coordinates, and its (u, v) are of `uv_set`.
    pub at: TexturePoints,
    /// The offsets along the surface to where the ray differentials land, if `at` has differentials.
    pub steps: [Soa3<f64>; 2],
    /// The UV set that has been computed, and the points that are on a label.
    pub uv_set: Option<usize>,
    pub on_label: RayMask,
}

impl<'a> Contexts<'a> {
    /// Finds where on their shape some surface points lie. Like the reference tracer, it takes
    /// them to lie just inside the surface.
    pub fn locate_points(
        &mut self,
        vectors: InstructionSet,
        (shape, &to_world): Placed<'a, '_>,
        points: &Points,
        neighbours: Option<&Paths>,
        rays: RayMask,
    ) {
        let entering = points.entering;
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let offset = if entering.contains(ray) {
                    -points.ray_offset[ray]
                } else {
                    points.ray_offset[ray]
                };
                let inside = points.position.get::<Vector>(ray)
                    + points.face_normal.get::<Vector>(ray) * offset;
                this.at.position.set(ray, to_world.inverse_point(widen(inside).into()));
                this.face[ray] = points.face[ray];
                this.set_barycentric(ray, points.hits.barycentric_of(ray));
            },
        );
        if let Some(paths) = neighbours {
            vectors.for_each(
                rays,
                &mut self.steps,
                #[inline(always)]
                move |[right, down], ray| {
                    let (position, normal) =
                        (points.position.get(ray), points.face_normal.get(ray));
                    let steps = position_differentials(&paths.neighbours(ray), position, normal);
                    right.set(ray, to_world.inverse_vector(widen(steps[0])));
                    down.set(ray, to_world.inverse_vector(widen(steps[1])));
                },
            );
        }
        self.begin(shape, rays, neighbours.is_some());
    }

    /// Finds where on their shape some positions lie, which are at `hits` on one face.
    pub fn locate_crossings(
        &mut self,
        vectors: InstructionSet,
        (shape, &to_world): Placed<'a, '_>,
        (face, hits): (usize, &Hits),
        positions: &Soa3,
        rays: RayMask,
    ) {
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let position = widen(positions.get::<Point>(ray).coords);
                this.at.position.set(ray, to_world.inverse_point(position.into()));
                this.face[ray] = face as u32;
                this.set_barycentric(ray, hits.barycentric_of(ray));
            },
        );
        self.begin(shape, rays, false);
    }

    /// Moves the points of a displaced shape back to the original.
    fn begin(&mut self, shape: &'a dyn Shape, rays: RayMask, has_differentials: bool) {
        (self.shape, self.rays, self.uv_set) = (Some(shape), rays, None);
        self.at.has_differentials = has_differentials;
        for ray in rays {
            let Some((original, source)) = shape.undisplaced(&self.local_hit(ray)) else { return };
            (self.shape, self.face[ray]) = (Some(original), source.face as u32);
            self.at.position.set(ray, source.point);
            self.set_barycentric(ray, source.barycentric);
        }
    }

    #[inline(always)]
    fn set_barycentric(&mut self, ray: usize, [b1, b2]: [f32; 2]) {
        (self.barycentric[0][ray], self.barycentric[1][ray]) = (b1, b2);
    }

    #[inline(always)]
    pub fn local_hit(&self, ray: usize) -> LocalHit {
        let barycentric = [self.barycentric[0][ray], self.barycentric[1][ray]];
        LocalHit { face: self.face[ray] as usize, point: self.at.position.get(ray), barycentric }
    }

    pub fn mesh(&self) -> Option<&'a Mesh> {
        self.shape?.mesh()
    }

    pub fn has_colors(&self) -> bool {
        self.shape.is_some_and(Shape::is_colored)
    }
}
