//! A bundle of rays with their paths.

use super::media::InteriorId;
use crate::accel::{Bundle, Soa, Soa3};
use crate::math::{Ray, RayDifferentials};
use crate::scene::{Bounce, Path, World};

/// A bundle of rays of one kind and one generation.
#[derive(Default)]
pub(super) struct Paths {
    pub rays: Bundle,
    /// The fields of a [`Path`] that all the rays have in common. The others are in the columns.
    pub common: Path,
    pub weight: Soa3,
    share: Soa,
    length: Soa,
    layer: Soa<u32>,
    /// These two stay 0 unless the scene [has gloss](crate::scene::Geometry::has_gloss).
    pub alpha: Soa,
    pub solid_angle: Soa,
    /// The bodies that each ray is in. All stay outside unless the scene has media to track.
    pub interiors: Soa<InteriorId>,
    /// The origins and directions of the ray differentials, if a texture needs them.
    neighbours: [[Soa3; 2]; 2],
    /// For eye rays, their points in the image and on the lens. A pinhole leaves the latter at 0.
    pub in_image: [Soa; 2],
    pub on_lens: [Soa; 2],
}

impl Paths {
    /// How the rays left their surfaces; `None` for eye rays.
    #[inline]
    pub fn kind(&self) -> Option<Bounce> {
        self.common.last_bounce
    }

    #[inline(always)]
    pub fn path(&self, ray: usize) -> Path {
        self.path_with(self.common, ray)
    }

    /// A ray's path, given a copy of [`common`](Self::common) that a loop can keep in registers.
    #[inline(always)]
    pub fn path_with(&self, common: Path, ray: usize) -> Path {
        let (weight, layer) = (self.weight.get(ray), self.layer[ray] as u8);
        let (alpha, solid_angle) = (self.alpha[ray], self.solid_angle[ray]);
        Path {
            weight,
            share: self.share[ray],
            length: self.length[ray],
            layer,
            alpha,
            solid_angle,
            ..common
        }
    }

    /// Sets a ray, and those fields of its path that are its own, but for the two of its blur.
    #[inline(always)]
    pub fn set(&mut self, ray: usize, line: Ray, path: Path) {
        self.rays.set(ray, line, f32::INFINITY);
        self.weight.set(ray, path.weight);
        (self.share[ray], self.length[ray]) = (path.share, path.length);
        self.layer[ray] = path.layer.into();
    }

    /// A ray's differentials, if the scene has any use for them.
    pub fn differentials(&self, world: &World, ray: usize) -> Option<RayDifferentials> {
        world.geometry.uses_differentials.then(|| self.neighbours(ray))
    }

    #[inline(always)]
    pub fn neighbours(&self, ray: usize) -> RayDifferentials {
        let neighbour = |[origin, direction]: &[Soa3; 2]| Ray {
            origin: origin.get(ray),
            direction: direction.get(ray),
        };
        [neighbour(&self.neighbours[0]), neighbour(&self.neighbours[1])]
    }

    #[inline(always)]
    pub fn set_neighbours(&mut self, ray: usize, differentials: RayDifferentials) {
        for ([origin, direction], neighbour) in self.neighbours.iter_mut().zip(&differentials) {
            origin.set(ray, neighbour.origin);
            direction.set(ray, neighbour.direction);
        }
    }
}
