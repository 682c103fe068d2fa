//! The sample points of a batch: those in the pixel, on the lens and on the lights. They are bit for
//! bit the points that the [`Sampler`] gives for one sample at a time.

use crate::accel::{InstructionSet, RayMask, Soa, vectorized};
use crate::sampling::pattern::jittered::{Cell, Jittered};
use crate::sampling::pattern::{BELOW_ONE, pixel_key, poisson::Poisson, regular::Regular};
use crate::sampling::{Dimension, Pattern, SampleId, Sampler, permute};
use crate::scene::{SampleBatch, SampleIds, World};

#[derive(Default)]
pub(super) struct Samples {
    /// The samples whose points serve in the dimension that was drawn last.
    stand_ins: SampleIds,
    /// The keys with which the stand-ins are shuffled.
    orders: Soa<u64>,
    /// The points of the unit square in that dimension.
    points: [Soa; 2],
    patterns: PatternKernels,
}

impl Samples {
    /// Draws the positions of a batch's samples within their pixels.
    pub fn draw_positions(&mut self, world: &World, batch: &mut SampleBatch) {
        let (sampler, rays) = (&world.settings.sampler, batch.rays());
        self.patterns.draw(
            world.instruction_set(),
            sampler,
            &batch.ids,
            rays,
            &mut batch.positions,
        );
    }

    /// A ray's point in the dimension that was drawn last.
    #[inline(always)]
    pub fn point(&self, ray: usize) -> [f32; 2] {
        [self.points[0][ray], self.points[1][ray]]
    }

    /// Draws the points of some rays in another dimension, as [`Sampler::point`] does.
    pub fn draw(
        &mut self,
        vectors: InstructionSet,
        sampler: &Sampler,
        dimension: Dimension,
        ids: &SampleIds,
        rays: RayMask,
    ) {
        let (seed, count) = (sampler.seed(), sampler.count());
        let [mut beyond] = vectors.test_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let own = ids.get(ray);
                let (pixel, order) = dimension.stand_in(pixel_key(seed, own.pixel));
                let index = permute(own.index, count, order);
                this.stand_ins.set(ray, SampleId { pixel, index });
                this.orders[ray] = order;
                [index >= count]
            },
        );
        while !beyond.is_empty() {
            [beyond] = vectors.test_each(
                beyond,
                self,
                #[inline(always)]
                move |this, ray| {
                    let index = this.stand_ins.index[ray];
                    let next = permute(index, count, this.orders[ray]);
                    this.stand_ins.index[ray] = if index < count { index } else { next };
                    [this.stand_ins.index[ray] >= count]
                },
            );
        }
        self.patterns.draw(vectors, sampler, &self.stand_ins, rays, &mut self.points);
    }
}

/// The memory for drawing a pattern's points.
#[derive(Default)]
struct PatternKernels {
    /// Where each point is in the pattern's table, if it has one.
    entries: Soa<u32>,
    /// The samples and their points as a pattern without a kernel takes and gives them.
    listed: Soa<SampleId>,
    listed_points: Soa<[f32; 2]>,
}

impl PatternKernels {
    fn draw(
        &mut self,
        vectors: InstructionSet,
        sampler: &Sampler,
        ids: &SampleIds,
        rays: RayMask,
        points: &mut [Soa; 2],
    ) {
        if let Some(jittered) = sampler.pattern_as() {
            draw_jittered(vectors, jittered, ids, rays, points);
        } else if let Some(Regular { points: table }) = sampler.pattern_as() {
            look_up(vectors, table, &ids.index, rays, points);
        } else if let Some(Poisson { layout, points: table }) = sampler.pattern_as() {
            let layout = *layout;
            vectors.for_each(
                rays,
                &mut self.entries,
                #[inline(always)]
                move |entries, ray| entries[ray] = layout.entry(ids.get(ray).pixel, ids.index[ray]),
            );
            look_up(vectors, table, &self.entries, rays, points);
        } else {
            for run in rays.runs() {
                run.clone().for_each(|ray| self.listed[ray] = ids.get(ray));
                sampler
                    .positions(&self.listed.0[run.clone()], &mut self.listed_points.0[run.clone()]);
                run.for_each(|ray| [points[0][ray], points[1][ray]] = self.listed_points[ray]);
            }
        }
    }
}

/// The kernel of a pattern whose points are in a table.
fn look_up(
    vectors: InstructionSet,
    table: &[[f32; 2]],
    entries: &Soa<u32>,
    rays: RayMask,
    points: &mut [Soa; 2],
) {
    let bytes: &[u8] = bytemuck::cast_slice(table);
    vectorized!(vectors, points, |simd, points| {
        for (axis, column) in points.iter_mut().enumerate() {
            if let [only] = table {
                *column = Soa::filled(only[axis].min(BELOW_ONE));
                continue;
            }
            for group in rays.groups(simd) {
                let offsets = entries.load(group) << size_of::<[f32; 2]>().ilog2();
                column.store(group, offsets.gather(&bytes[4 * axis..]).as_floats().min(BELOW_ONE));
            }
        }
    });
}

/// The kernel of the default sampler.
fn draw_jittered(
    vectors: InstructionSet,
    pattern: &Jittered,
    ids: &SampleIds,
    rays: RayMask,
    points: &mut [Soa; 2],
) {
    let jitter = pattern.jitter;
    vectors.for_each(
        rays,
        points,
        #[inline(always)]
        move |[x, y], ray| {
            let SampleId { pixel, index } = ids.get(ray);
            [x[ray], y[ray]] = jitter.point(pixel, index);
        },
    );
    let cells: &[u8] = bytemuck::cast_slice(&pattern.cells);
    vectorized!(vectors, points, |simd, points| {
        for group in rays.groups(simd) {
            let cell = ids.index.load(group) << size_of::<Cell>().ilog2();
            for (axis, column) in points.iter_mut().enumerate() {
                let [corner, size] =
                    [std::mem::offset_of!(Cell, corner), std::mem::offset_of!(Cell, size)];
                let corner = cell.gather(&cells[corner + 4 * axis..]).as_floats();
                let size = cell.gather(&cells[size + 4 * axis..]).as_floats();
                column.store(group, (corner + size * column.load(group)).min(BELOW_ONE));
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accel::BUNDLE_SIZE;
    use crate::math::hash;
    use crate::sampling::SamplerKind;

    #[test]
    fn a_batch_gets_the_points_of_its_single_samples() {
        let rays = (0..BUNDLE_SIZE).filter(|&ray| hash(1, ray as u64) & 3 > 0);
        let rays = rays.map(RayMask::only).fold(RayMask::NONE, |all, ray| all | ray);
        let dimension = Dimension::Light { light: 2, part: 1 };
        for (kind, count) in SamplerKind::built_in().iter().flat_map(|kind| [(kind, 1), (kind, 9)])
        {
            let (sampler, mut samples) = (Sampler::new(kind, count, 7), Samples::default());
            let mut ids = SampleIds::default();
            for ray in 0..BUNDLE_SIZE {
                let (pixel, index) = ([ray as i32 / 3 - 2, 5], ray as u32 % sampler.count());
                ids.set(ray, SampleId { pixel, index });
            }
            for vectors in InstructionSet::available() {
                samples.draw(vectors, &sampler, dimension, &ids, rays);
                for ray in rays {
                    let expected = sampler.point(dimension, ids.get(ray));
                    assert_eq!(samples.point(ray), expected, "{kind:?} with {}", vectors.name());
                }
            }
        }
    }
}
