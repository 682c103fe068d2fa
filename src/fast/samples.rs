//! The sample points of a batch: those in the pixel, on the lens and on the lights. They are bit for
//! bit the points that the [`Sampler`] gives for one sample at a time.

use crate::accel::{InstructionSet, RayMask, Soa, vectorized};
use crate::sampling::pattern::jittered::{Cell, Jittered};
use crate::sampling::pattern::{BELOW_ONE, pixel_key, poisson::Poisson, regular::Regular};
use crate::sampling::pattern::{sobol::Sobol, zsobol::ZSobol};
use crate::sampling::{Axes, Dimension, Pattern, SampleId, Sampler, permute};
use crate::scene::{SampleBatch, SampleIds, World};

/// The points of this many dimensions are kept for the whole batch. Any others are drawn each time.
const MOST_KEPT: usize = 64;
/// In a batch of at most this many pixels, it is quicker to hash each pixel than each sample.
const FEW_PIXELS: u32 = 16;

/// A point of the unit square for each sample.
pub(super) type UnitPoints = [Soa; 2];

/// One ray's entries of two columns.
#[inline(always)]
pub(super) fn pair([x, y]: &[Soa; 2], ray: usize) -> [f32; 2] {
    [x[ray], y[ray]]
}

#[derive(Default)]
pub(super) struct Samples {
    /// The dimensions that have been drawn for the current batch. All of a sample's rays use the
    /// same points, so a reflected ray finds those of the eye ray here.
    dimensions: Vec<Dimension>,
    /// The points of each of those dimensions, and then room for those of another.
    points: Vec<UnitPoints>,
    /// The samples whose points serve in the dimension that is being drawn.
    stand_ins: SampleIds,
    /// The low and the high halves of the keys with which the stand-ins are shuffled.
    orders: [Soa<u32>; 2],
    patterns: PatternKernels,
}

impl Samples {
    /// Begins a new batch, and draws the positions of its samples within their pixels.
    pub fn draw_positions(&mut self, world: &World, batch: &mut SampleBatch) {
        let (vectors, rays) = (world.instruction_set(), batch.rays());
        self.dimensions.clear();
        self.patterns.draw(
            vectors,
            &world.settings.sampler,
            &batch.ids,
            rays,
            &mut batch.positions,
        );
    }

    /// The points of the batch's samples in another dimension, as [`Sampler::point`] gives them.
    pub fn points(
        &mut self,
        vectors: InstructionSet,
        sampler: &Sampler,
        dimension: Dimension,
        batch: &SampleBatch,
    ) -> &UnitPoints {
        if let Some(slot) = self.dimensions.iter().position(|&known| known == dimension) {
            return &self.points[slot];
        }
        let slot = self.dimensions.len();
        self.dimensions.extend((slot < MOST_KEPT).then_some(dimension));
        self.points.resize_with(self.points.len().max(slot + 1), Default::default);
        let rays = batch.rays();
        if let Some(axes) = sampler.own_axes(dimension) {
            self.patterns.draw_on(vectors, sampler, axes, &batch.ids, rays, &mut self.points[slot]);
        } else {
            self.find_stand_ins(vectors, sampler.seed(), dimension, batch);
            self.shuffle(vectors, sampler.count(), batch);
            self.patterns.draw(vectors, sampler, &self.stand_ins, rays, &mut self.points[slot]);
        }
        &self.points[slot]
    }

    /// The points from which the rough surfaces of one generation choose their rays.
    pub fn lobe_samples(
        &mut self,
        world: &World,
        generation: u16,
        batch: &SampleBatch,
    ) -> [UnitPoints; 2] {
        [Dimension::Facet { generation }, Dimension::Lobe { generation }].map(|dimension| {
            *self.points(world.instruction_set(), &world.settings.sampler, dimension, batch)
        })
    }

    /// Finds each sample's [other pixel](Dimension::stand_in), and the key of its order.
    fn find_stand_ins(
        &mut self,
        vectors: InstructionSet,
        seed: u64,
        dimension: Dimension,
        batch: &SampleBatch,
    ) {
        if batch.pixel_ends.size() <= FEW_PIXELS {
            for (pixel, rays) in batch.pixels() {
                let ([x, y], order) = dimension.stand_in(pixel_key(seed, pixel));
                self.stand_ins.pixel[0].0[rays.clone()].fill(x);
                self.stand_ins.pixel[1].0[rays.clone()].fill(y);
                self.orders[0].0[rays.clone()].fill(order as u32);
                self.orders[1].0[rays].fill((order >> 32) as u32);
            }
            return;
        }
        vectors.for_each(
            batch.rays(),
            self,
            #[inline(always)]
            move |this, ray| {
                let ([x, y], order) = dimension.stand_in(pixel_key(seed, batch.ids.get(ray).pixel));
                (this.stand_ins.pixel[0][ray], this.stand_ins.pixel[1][ray]) = (x, y);
                (this.orders[0][ray], this.orders[1][ray]) = (order as u32, (order >> 32) as u32);
            },
        );
    }

    /// Permutes each sample's index until it is below `count`.
    fn shuffle(&mut self, vectors: InstructionSet, count: u32, batch: &SampleBatch) {
        let ([low, high], indices) = (&self.orders, &mut self.stand_ins.index);
        let (mut left, mut least_moved) = (batch.rays(), 0);
        *indices = batch.ids.index;
        while !left.is_empty() {
            [left] = vectors.test_each(
                left,
                indices,
                #[inline(always)]
                move |indices, ray| {
                    let next = permute(indices[ray], count, [low[ray], high[ray]]);
                    indices[ray] = if indices[ray] >= least_moved { next } else { indices[ray] };
                    [indices[ray] >= count]
                },
            );
            least_moved = count;
        }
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
        points: &mut UnitPoints,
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
            self.draw_on(vectors, sampler, Axes::PIXEL, ids, rays, points);
        }
    }

    /// Draws the points on some of the pattern's own axes.
    fn draw_on(
        &mut self,
        vectors: InstructionSet,
        sampler: &Sampler,
        axes: Axes,
        ids: &SampleIds,
        rays: RayMask,
        points: &mut UnitPoints,
    ) {
        if let Some(sobol) = sampler.pattern_as::<Sobol>() {
            return compute(vectors, sobol.on(axes), ids, rays, points);
        } else if let Some(zsobol) = sampler.pattern_as::<ZSobol>() {
            return compute(vectors, zsobol.on(axes), ids, rays, points);
        }
        for run in rays.runs() {
            run.clone().for_each(|ray| self.listed[ray] = ids.get(ray));
            let (listed, drawn) = (&self.listed.0, &mut self.listed_points.0);
            sampler.points_on(axes, &listed[run.clone()], &mut drawn[run.clone()]);
            run.for_each(|ray| [points[0][ray], points[1][ray]] = self.listed_points[ray]);
        }
    }
}

/// The kernel of a pattern whose points come from a formula without branches or tables.
fn compute(
    vectors: InstructionSet,
    point: impl Fn(SampleId) -> [f32; 2] + Copy,
    ids: &SampleIds,
    rays: RayMask,
    points: &mut UnitPoints,
) {
    vectors.for_each(
        rays,
        points,
        #[inline(always)]
        move |[x, y], ray| [x[ray], y[ray]] = point(ids.get(ray)),
    );
}

/// The kernel of a pattern whose points are in a table.
fn look_up(
    vectors: InstructionSet,
    table: &[[f32; 2]],
    entries: &Soa<u32>,
    rays: RayMask,
    points: &mut UnitPoints,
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
    points: &mut UnitPoints,
) {
    let jitter = pattern.jitter;
    compute(
        vectors,
        #[inline(always)]
        move |SampleId { pixel, index }| jitter.point(pixel, index),
        ids,
        rays,
        points,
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
    use crate::sampling::SamplerKind;

    #[test]
    fn a_batch_gets_the_points_of_its_single_samples() {
        let mut dimensions =
            Vec::from_iter((0..70).map(|part| Dimension::Light { light: 2, part }));
        dimensions.extend([
            Dimension::Lens,
            Dimension::Lobe { generation: 1 },
            dimensions[3],
            dimensions[66],
        ]);
        for (kind, count) in SamplerKind::built_in().iter().flat_map(|kind| [(kind, 1), (kind, 9)])
        {
            let (sampler, mut batch) = (Sampler::new(kind, count, 7), SampleBatch::default());
            for x in 0..60 / sampler.count() as i32 {
                batch.push([x - 2, 5], 0..sampler.count());
            }
            for vectors in InstructionSet::available() {
                let mut samples = Samples::default();
                for &dimension in &dimensions {
                    let [x, y] = samples.points(vectors, &sampler, dimension, &batch);
                    for ray in batch.rays() {
                        let expected = sampler.point(dimension, batch.ids.get(ray));
                        assert_eq!([x[ray], y[ray]], expected, "{kind:?} with {}", vectors.name());
                    }
                }
            }
        }
    }
}
