//! Filtered look-ups in an image at many points. This follows `texture/lookup.rs`: every look-up is
//! a weighted sum of square blocks of texels.

use super::reader::{Colors, TexturePoints};
use super::texels::{Axis, Block};
use crate::accel::{InstructionSet, RayMask, Simd, Soa, vectorized};
use crate::math::{Color, Point64, Transform, Uv};
use crate::texture::{ImageTexture, Interpolation, LEAST_ALPHA, Probes, Texture};
use crate::texture::{catmull_rom, mip_depth, placed_step, widest};

#[derive(Default)]
pub(super) struct ImageReader {
    /// Where the current block is read, in the image's (u, v), and its share of the look-up.
    uv: [Soa<f64>; 2],
    share: Soa,
    /// Where each look-up lies in the mip-map, and how many [`Probes`] it takes along which axis.
    depth: Soa,
    probes: Soa,
    long_axis: [Soa; 2],
    center: [Soa<f64>; 2],
    block: Block,
}

/// One look-up for each of some points.
struct Lookup<'l> {
    vectors: InstructionSet,
    texture: &'l ImageTexture,
    /// The points whose v ends in a pole, and where it does so on each of the image's axes.
    poles: RayMask,
    ends: [Option<[f64; 2]>; 2],
    sums: &'l mut Colors,
    /// The points whose texels may reach beyond a pole.
    at_pole: RayMask,
}

impl ImageReader {
    /// Reads an image, before its texture's channel and factor are applied. Returns the points that
    /// it has left to be read alone.
    pub fn read(
        &mut self,
        vectors: InstructionSet,
        (placed, texture): (&Texture, &ImageTexture),
        at: &TexturePoints,
        rays: RayMask,
        sums: &mut Colors,
    ) -> RayMask {
        if !Block::can_read(texture.image()) {
            return rays;
        }
        let (placement, size) = (placed.placement, texture.size().cast::<f32>());
        vectors.for_each(
            rays,
            &mut self.uv,
            #[inline(always)]
            move |[u, v], ray| {
                let place = placement.point(Point64::new(at.uv[0][ray], at.uv[1][ray], 0.0));
                (u[ray], v[ray]) = (place.x, place.y);
            },
        );
        vectorized!(vectors, sums, |_simd, sums| {
            sums.rgb.fill(Color::BLACK);
            (sums.alpha, self.share) = (Soa::filled(0.0), Soa::filled(1.0));
        });
        let poles = at.poles & rays;
        let ends = if poles.is_empty() { [None; 2] } else { placed.ends_of_v() };
        let mut lookup = Lookup { vectors, texture, poles, ends, sums, at_pole: RayMask::NONE };
        match texture.interpolation {
            Interpolation::Nearest => self.add_block(&mut lookup, 0, rays, |_| [1.0]),
            Interpolation::Bicubic => self.add_block(&mut lookup, 0, rays, catmull_rom),
            Interpolation::Trilinear if at.has_differentials => {
                self.find_probes(
                    &lookup,
                    placement,
                    at,
                    rays,
                    #[inline(always)]
                    move |steps| Probes {
                        count: 1.0,
                        width: widest(steps, size),
                        long_axis: Uv::zeros(),
                    },
                );
                self.add_levels(&mut lookup, rays);
            }
            Interpolation::Anisotropic if at.has_differentials => {
                self.find_probes(
                    &lookup,
                    placement,
                    at,
                    rays,
                    #[inline(always)]
                    move |steps| Probes::of(steps, size),
                );
                self.center = self.uv;
                self.add_probes(&mut lookup, rays);
            }
            _ => self.add_bilinear(&mut lookup, 0, rays),
        }
        if texture.weights_by_alpha {
            vectorized!(vectors, lookup.sums, |simd, sums| {
                for group in rays.groups(simd) {
                    let per_alpha = (sums.alpha.load(group).max(0.0) + LEAST_ALPHA).recip();
                    sums.rgb.store(group, sums.rgb.load(group).scaled(per_alpha));
                }
            });
        }
        lookup.at_pole
    }

    /// Finds each point's probes and their depth in the mip-map. `probes_of` is given the point's
    /// differentials in the image's (u, v).
    #[inline(always)]
    fn find_probes(
        &mut self,
        lookup: &Lookup,
        placement: Transform,
        at: &TexturePoints,
        rays: RayMask,
        probes_of: impl Fn([Uv; 2]) -> Probes,
    ) {
        let last_level = lookup.texture.mipmap().len() as f32;
        lookup.vectors.for_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let [a, b] = at.differentials(ray);
                let Probes { count, width, long_axis } =
                    probes_of([placed_step(&placement, a), placed_step(&placement, b)]);
                (this.depth[ray], this.probes[ray]) = (mip_depth(width, last_level), count);
                (this.long_axis[0][ray], this.long_axis[1][ray]) = (long_axis.x, long_axis.y);
            },
        );
    }

    /// Adds each point's first probe, then the second of each that has one, and so on.
    fn add_probes(&mut self, lookup: &mut Lookup, mut rays: RayMask) {
        let mut index = 0.0;
        while !rays.is_empty() {
            let (center, counts, long_axis) = (&self.center, &self.probes, &self.long_axis);
            let [has_more] = lookup.vectors.test_each(
                rays,
                &mut self.uv,
                #[inline(always)]
                move |[u, v], ray| {
                    let long_axis = Uv::new(long_axis[0][ray], long_axis[1][ray]);
                    let offset = Probes { count: counts[ray], width: 0.0, long_axis }.offset(index);
                    (u[ray], v[ray]) = (center[0][ray] + offset.x, center[1][ray] + offset.y);
                    [counts[ray] > index + 1.0]
                },
            );
            self.add_levels(lookup, rays);
            (rays, index) = (has_more, index + 1.0);
        }
    }

    /// Adds a trilinear probe for each point. A level's share falls from 1 where the point's depth is
    /// that level's number to 0 where it is one more or one less.
    fn add_levels(&mut self, lookup: &mut Lookup, rays: RayMask) {
        let [least, greatest] = vectorized!(lookup.vectors, self, |simd, this| {
            let (mut least, mut greatest) = (simd.splat(f32::MAX), simd.splat(0.0));
            for group in rays.groups(simd) {
                least = group.active().select(least.min(this.depth.load(group)), least);
                greatest = group.active().select(greatest.max(this.depth.load(group)), greatest);
            }
            [least.least(), greatest.greatest()]
        });
        for level in least as usize..=(greatest as usize + 1).min(lookup.texture.mipmap().len()) {
            let number = level as f32;
            let [reading] = lookup.vectors.test_each(
                rays,
                self,
                #[inline(always)]
                move |this, ray| {
                    this.share[ray] = (1.0 - (this.depth[ray] - number).abs()) / this.probes[ray];
                    [this.share[ray] > 0.0]
                },
            );
            if !reading.is_empty() {
                self.add_bilinear(lookup, level, reading);
            }
        }
    }

    #[inline(never)]
    fn add_bilinear(&mut self, lookup: &mut Lookup, level: usize, rays: RayMask) {
        self.add_block(lookup, level, rays, |x| [1.0 - x, x]);
    }

    /// Adds a block of N x N texels of one level around each point. `weights` gives those of the
    /// columns, and of the rows, from how far the point lies between the two middle ones.
    #[inline(always)]
    fn add_block<const N: usize>(
        &mut self,
        lookup: &mut Lookup,
        level: usize,
        rays: RayMask,
        weights: impl Fn(f32) -> [f32; N] + Copy,
    ) {
        let (vectors, texture) = (lookup.vectors, lookup.texture);
        let (image, uv, share) = (texture.level(level), &self.uv, &self.share);
        for (index, side) in self.block.sides.iter_mut().enumerate() {
            let (axis, along) = (Axis::of(texture, image, index), &uv[index]);
            vectors.for_each(
                rays,
                side,
                #[inline(always)]
                move |side, ray| {
                    let (first, fraction) = axis.first_texel::<N>(along[ray]);
                    let weights = weights(fraction);
                    for (k, &weight) in weights.iter().enumerate() {
                        side.offsets[k][ray] = axis.offset(first.wrapping_add(k as i32));
                        side.weights[k][ray] = weight;
                    }
                },
            );
            if let Some([low, high]) = lookup.ends[index] {
                let reach = (N / 2 + 1) as f64 / axis.size;
                let [is_near] = vectors.test_each(
                    rays & lookup.poles,
                    &mut (),
                    #[inline(always)]
                    move |(), ray| [(along[ray] - reach < low) | (along[ray] + reach > high)],
                );
                lookup.at_pole |= is_near;
            }
        }
        self.block.add(vectors, (texture, image), N, share, rays, lookup.sums);
    }
}
