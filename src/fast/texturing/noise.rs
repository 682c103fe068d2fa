//! Sums of Perlin noise at many points.

use crate::accel::{InstructionSet, RayMask, Soa, Soa3, Vectors, vectorized};
use crate::math::{Point64, Vector};
use crate::texture::noise::{GRADIENTS, NoiseSum, blend, gradient_index, lattice_cell};

/// It pays to look up a cell's gradients once for all its points if it has at least this many.
const FEWEST_IN_A_CELL: u32 = 4;
/// After this many cells with fewer points, the others are taken to have few as well.
const MOST_SPARSE_CELLS: u32 = 3;

#[derive(Default)]
pub(super) struct NoiseReader {
    /// The sum of the octaves so far.
    pub sums: Soa,
    /// For the current octave, the low bits of each point's cell, and its offset within that cell.
    cells: Soa3<u32>,
    within: Soa3,
    /// For each of a cell's corners, the offset in bytes of its gradient in the table, and that
    /// gradient.
    offsets: [Soa<u32>; 8],
    gradients: [Soa3; 8],
}

/// One octave of a sum, at some points.
#[derive(Clone, Copy)]
struct Octave<'a> {
    sum: NoiseSum,
    number: u32,
    points: &'a Soa3<f64>,
}

impl Octave<'_> {
    #[inline(always)]
    fn cell(&self, ray: usize) -> ([i64; 3], Vector) {
        lattice_cell(self.sum.octave_point(self.number, self.points.get::<Point64>(ray)))
    }

    /// Adds the octave to the sums of some points. `gradient` is given a point and one of its cell's
    /// corners.
    #[inline(always)]
    fn add(
        self,
        vectors: InstructionSet,
        rays: RayMask,
        within: &Soa3,
        sums: &mut Soa,
        gradient: impl Fn(usize, usize) -> Vector,
    ) {
        vectors.for_each(
            rays,
            sums,
            #[inline(always)]
            move |sums, ray| {
                let noise = blend(
                    within.get(ray),
                    #[inline(always)]
                    |corner| gradient(ray, corner),
                );
                sums.set_if(rays, ray, sums[ray] + self.sum.term(self.number, noise));
            },
        );
    }
}

impl NoiseReader {
    /// Finds the [`sums`](Self::sums) at some of the points.
    pub fn read(
        &mut self,
        vectors: InstructionSet,
        sum: NoiseSum,
        points: &Soa3<f64>,
        rays: RayMask,
    ) {
        self.sums = Soa::filled(0.0);
        for number in 0..sum.octaves {
            let octave = Octave { sum, number, points };
            vectors.for_each(
                rays,
                self,
                #[inline(always)]
                move |this, ray| {
                    let ([x, y, z], within) = octave.cell(ray);
                    this.cells.set(ray, [x as u32, y as u32, z as u32]);
                    this.within.set(ray, within);
                },
            );
            let scattered = self.add_cell_by_cell(vectors, octave, rays);
            if !scattered.is_empty() {
                self.add_by_gathers(vectors, octave, scattered);
            }
        }
    }

    /// The points of a bundle mostly lie in a few cells of the lattice. This adds an octave for one
    /// cell after another while that pays, and returns the points that are left.
    fn add_cell_by_cell(
        &mut self,
        vectors: InstructionSet,
        octave: Octave,
        mut left: RayMask,
    ) -> RayMask {
        let mut sparse_cells = 0;
        while let Some(ray) = left.lowest().filter(|_| sparse_cells < MOST_SPARSE_CELLS) {
            let rays = left
                & vectorized!(vectors, &mut self.cells.0, |simd, [x, y, z]| {
                    x.equal_to(simd, x[ray]) & y.equal_to(simd, y[ray]) & z.equal_to(simd, z[ray])
                });
            left = left.without(rays);
            sparse_cells += u32::from(rays.size() < FEWEST_IN_A_CELL);

            let (cell, _) = octave.cell(ray);
            let mut gradients = [Vector::zeros(); 8];
            for (corner, gradient) in gradients.iter_mut().enumerate() {
                *gradient = GRADIENTS[usize::from(gradient_index(cell, corner))].into();
            }
            octave.add(
                vectors,
                rays,
                &self.within,
                &mut self.sums,
                #[inline(always)]
                |_, corner| gradients[corner],
            );
        }
        left
    }

    /// Adds an octave for points that each look up the gradients of their own cell.
    fn add_by_gathers(&mut self, vectors: InstructionSet, octave: Octave, rays: RayMask) {
        vectors.for_each(
            rays,
            &mut self.offsets,
            #[inline(always)]
            move |offsets, ray| {
                let (cell, _) = octave.cell(ray);
                for (corner, offsets) in offsets.iter_mut().enumerate() {
                    offsets[ray] =
                        u32::from(gradient_index(cell, corner)) * size_of::<[f32; 3]>() as u32;
                }
            },
        );
        let table: &[u8] = bytemuck::cast_slice(&GRADIENTS);
        vectorized!(vectors, self, |simd, this| {
            for group in rays.groups(simd) {
                for (offsets, gradients) in this.offsets.iter().zip(&mut this.gradients) {
                    let offsets = offsets.load(group);
                    let x = offsets.gather(table).as_floats();
                    let y = offsets.gather(&table[4..]).as_floats();
                    let z = offsets.gather(&table[8..]).as_floats();
                    gradients.store(group, Vectors { x, y, z });
                }
            }
        });
        let gradients = &self.gradients;
        octave.add(
            vectors,
            rays,
            &self.within,
            &mut self.sums,
            #[inline(always)]
            move |ray, corner| gradients[corner].get(ray),
        );
    }
}
