//! The sample points of a batch: those in the pixel, on the lens and on the lights. They are bit for
//! bit the points that the [`Sampler`] gives for one sample at a time.

use crate::accel::{BUNDLE_SIZE, InstructionSet, RayMask, Soa, vectorized};
use crate::sampling::pattern::{BELOW_ONE, jittered::Cell, jittered::Jittered, pixel_key};
use crate::sampling::{Dimension, Pattern, Pixel, SampleId, Sampler, permute};
use crate::scene::World;

/// A [`SampleId`] for each ray.
#[derive(Default)]
struct Ids {
    pixel: [Soa<i32>; 2],
    index: Soa<u32>,
}

impl Ids {
    #[inline(always)]
    fn get(&self, ray: usize) -> SampleId {
        SampleId { pixel: [self.pixel[0][ray], self.pixel[1][ray]], index: self.index[ray] }
    }

    #[inline(always)]
    fn set(&mut self, ray: usize, SampleId { pixel: [x, y], index }: SampleId) {
        (self.pixel[0][ray], self.pixel[1][ray], self.index[ray]) = (x, y, index);
    }
}

#[derive(Default)]
pub(super) struct Samples {
    own: Ids,
    /// The samples whose points serve in the dimension that was drawn last.
    stand_ins: Ids,
    /// The keys with which the stand-ins are shuffled.
    orders: Soa<u64>,
    /// The same samples and their points as the sampler takes and gives them.
    listed: Soa<SampleId>,
    listed_points: Soa<[f32; 2]>,
    /// The points of the unit square that were drawn last.
    points: [Soa; 2],
}

impl Samples {
    /// Takes the first `count` samples as the batch, and draws their positions within their pixels.
    pub fn start(
        &mut self,
        world: &World,
        samples: &[SampleId; BUNDLE_SIZE],
        count: usize,
        positions: &mut [[f32; 2]; BUNDLE_SIZE],
    ) {
        let (vectors, sampler) = (world.instruction_set(), &world.settings.sampler);
        let rays = RayMask::first(count);
        vectors.for_each(
            rays,
            &mut self.own,
            #[inline(always)]
            move |own, ray| own.set(ray, samples[ray]),
        );
        if let Some(jittered) = sampler.pattern_as() {
            draw_jittered(vectors, jittered, &self.own, rays, &mut self.points);
            let points = &self.points;
            vectors.for_each(
                rays,
                positions,
                #[inline(always)]
                move |positions, ray| positions[ray] = [points[0][ray], points[1][ray]],
            );
        } else {
            sampler.positions(&samples[..count], positions);
            to_columns(vectors, positions, rays, &mut self.points);
        }
    }

    #[inline(always)]
    pub fn pixel(&self, ray: usize) -> Pixel {
        self.own.get(ray).pixel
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
        rays: RayMask,
    ) {
        let (seed, count) = (sampler.seed(), sampler.count());
        let [mut beyond] = vectors.test_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let own = this.own.get(ray);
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
        match sampler.pattern_as() {
            Some(jittered) => {
                draw_jittered(vectors, jittered, &self.stand_ins, rays, &mut self.points)
            }
            None => self.draw_listed(vectors, sampler, rays),
        }
    }

    /// Asks a pattern that has no kernel for the points of the stand-ins, a run of rays at a time.
    fn draw_listed(&mut self, vectors: InstructionSet, sampler: &Sampler, rays: RayMask) {
        vectors.for_each(
            rays,
            self,
            #[inline(always)]
            |this, ray| this.listed[ray] = this.stand_ins.get(ray),
        );
        for run in rays.runs() {
            sampler.positions(&self.listed.0[run.clone()], &mut self.listed_points.0[run]);
        }
        to_columns(vectors, &self.listed_points.0, rays, &mut self.points);
    }
}

fn to_columns(
    vectors: InstructionSet,
    points: &[[f32; 2]; BUNDLE_SIZE],
    rays: RayMask,
    columns: &mut [Soa; 2],
) {
    vectors.for_each(
        rays,
        columns,
        #[inline(always)]
        move |[x, y], ray| [x[ray], y[ray]] = points[ray],
    );
}

/// The kernel of the default sampler.
fn draw_jittered(
    vectors: InstructionSet,
    pattern: &Jittered,
    ids: &Ids,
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
    use crate::math::hash;
    use crate::sampling::SamplerKind;

    #[test]
    fn a_batch_gets_the_points_of_its_single_samples() {
        let rays = (0..BUNDLE_SIZE).filter(|&ray| hash(1, ray as u64) % 4 > 0);
        let rays = rays.map(RayMask::only).fold(RayMask::NONE, |all, ray| all | ray);
        let dimension = Dimension::Light { light: 2, part: 1 };
        for (kind, count) in SamplerKind::built_in().iter().flat_map(|kind| [(kind, 1), (kind, 9)])
        {
            let (sampler, mut samples) = (Sampler::new(kind, count, 7), Samples::default());
            for ray in 0..BUNDLE_SIZE {
                let (pixel, index) = ([ray as i32 / 3 - 2, 5], ray as u32 % sampler.count());
                samples.own.set(ray, SampleId { pixel, index });
            }
            for vectors in InstructionSet::available() {
                samples.draw(vectors, &sampler, dimension, rays);
                for ray in rays {
                    let expected = sampler.point(dimension, samples.own.get(ray));
                    assert_eq!(samples.point(ray), expected, "{kind:?} with {}", vectors.name());
                }
            }
        }
    }
}
