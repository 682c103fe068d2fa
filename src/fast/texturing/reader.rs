//! Reading one texture at many points. This follows [`Texture::read`].

use super::{image::ImageReader, pattern::PatternReader};
use crate::accel::{InstructionSet, RayMask, Simd, Soa, Soa3, Vectors, vectorized};
use crate::math::{Color, Point64, Uv, Uv64};
use crate::shape::UvDerivatives;
use crate::texture::{Channel, Ramp, Source, Texture, TexturePoint};

/// [`TexturePoint`] as columns.
#[derive(Default)]
pub(super) struct TexturePoints {
    pub uv: [Soa<f64>; 2],
    pub position: Soa3<f64>,
    /// ∂P/∂u and ∂P/∂v, which only relief needs.
    pub tangents: [Soa3<f64>; 2],
    /// The points whose v ends in a pole.
    pub poles: RayMask,
    /// If this is false, the differentials count as zero.
    pub has_differentials: bool,
    pub differentials: [[Soa; 2]; 2],
}

impl TexturePoints {
    #[inline(always)]
    pub fn uv_of(&self, ray: usize) -> Uv64 {
        Uv64::new(self.uv[0][ray], self.uv[1][ray])
    }

    #[inline(always)]
    pub fn differentials(&self, ray: usize) -> [Uv; 2] {
        let step = |[u, v]: &[Soa; 2]| Uv::new(u[ray], v[ray]);
        [step(&self.differentials[0]), step(&self.differentials[1])]
    }

    #[inline(always)]
    pub fn uv_derivatives(&self, ray: usize) -> UvDerivatives {
        let tangents = [self.tangents[0].get(ray), self.tangents[1].get(ray)];
        UvDerivatives { uv: self.uv_of(ray), tangents, has_pole: false }
    }

    /// Sets a point's (u, v) and their derivatives, if it is one of `rays`.
    #[inline(always)]
    pub fn set_uv(
        &mut self,
        rays: RayMask,
        ray: usize,
        UvDerivatives { uv, tangents, .. }: &UvDerivatives,
    ) {
        self.uv[0].set_if(rays, ray, uv.x);
        self.uv[1].set_if(rays, ray, uv.y);
        self.tangents[0].set_if(rays, ray, tangents[0]);
        self.tangents[1].set_if(rays, ray, tangents[1]);
    }

    fn get(&self, ray: usize) -> TexturePoint {
        TexturePoint {
            uv: self.uv_of(ray),
            has_pole: self.poles.contains(ray),
            differentials: if self.has_differentials {
                self.differentials(ray)
            } else {
                Default::default()
            },
            position: self.position.get(ray),
        }
    }
}

/// Red, green and blue, and alpha, for each point.
#[derive(Default)]
pub(super) struct Colors {
    pub rgb: Soa3,
    pub alpha: Soa,
}

/// The memory for reading textures. A result lasts until the next read.
#[derive(Default)]
pub(super) struct TextureReader {
    images: ImageReader,
    patterns: PatternReader,
    /// What the last look-up has found, and the points for which it has no kernel.
    colors: Colors,
    alone: RayMask,
    /// That with a texture's channel, factor and bias.
    values: Soa3,
}

impl TextureReader {
    /// [`Texture::color`] for each of some points.
    pub fn color(
        &mut self,
        vectors: InstructionSet,
        texture: &Texture,
        at: &TexturePoints,
        rays: RayMask,
    ) -> &Soa3 {
        self.look_up(vectors, texture, at, rays);
        self.finish(vectors, texture, at, rays, f32::NEG_INFINITY)
    }

    /// [`Texture::light`] for each of some points.
    pub fn light(
        &mut self,
        vectors: InstructionSet,
        texture: &Texture,
        at: &TexturePoints,
        rays: RayMask,
    ) -> &Soa3 {
        self.look_up(vectors, texture, at, rays);
        self.light_again(vectors, texture, at, rays)
    }

    /// The same for a texture that [shares its look-up](Texture::shares_lookup_with) with the last,
    /// at the same points.
    pub fn light_again(
        &mut self,
        vectors: InstructionSet,
        texture: &Texture,
        at: &TexturePoints,
        rays: RayMask,
    ) -> &Soa3 {
        self.finish(vectors, texture, at, rays, 0.0)
    }

    fn look_up(
        &mut self,
        vectors: InstructionSet,
        texture: &Texture,
        at: &TexturePoints,
        rays: RayMask,
    ) {
        let (placement, colors) = (texture.placement, &mut self.colors);
        let mut alone = RayMask::NONE;
        match &texture.source {
            Source::Image(image) => {
                alone = self.images.read(vectors, (texture, image), at, rays, colors)
            }
            Source::Tiles(_) => alone = rays,
            Source::Flat(pattern, ramp) => {
                vectors.for_each(
                    rays,
                    &mut self.patterns.points,
                    #[inline(always)]
                    move |points, ray| {
                        points.set(
                            ray,
                            placement.point(Point64::new(at.uv[0][ray], at.uv[1][ray], 0.0)),
                        );
                    },
                );
                self.patterns.read(vectors, (*pattern, ramp), rays, &mut colors.rgb);
            }
            Source::Solid(pattern, ramp) => {
                vectors.for_each(
                    rays,
                    &mut self.patterns.points,
                    #[inline(always)]
                    move |points, ray| points.set(ray, placement.point(at.position.get(ray))),
                );
                self.patterns.read(vectors, (*pattern, ramp), rays, &mut colors.rgb);
            }
        }
        self.alone = alone;
    }

    /// Takes a texture's values from the last look-up, and raises each channel to at least `least`.
    fn finish(
        &mut self,
        vectors: InstructionSet,
        texture: &Texture,
        at: &TexturePoints,
        rays: RayMask,
        least: f32,
    ) -> &Soa3 {
        let (has_alpha, colors) = (texture.image().is_some(), &self.colors);
        vectorized!(vectors, &mut self.values, |simd, values| {
            for group in rays.groups(simd) {
                let grey = |value| Vectors { x: value, y: value, z: value };
                let color = match texture.channel {
                    Channel::Rgb => colors.rgb.load(group),
                    Channel::One(index @ 0..3) => grey(colors.rgb.0[index].load(group)),
                    Channel::One(_) if has_alpha => grey(colors.alpha.load(group)),
                    Channel::One(_) => grey(simd.splat(1.0)),
                };
                let Vectors { x, y, z } =
                    color * Vectors::splat(simd, texture.factor) + grey(simd.splat(texture.bias));
                values.store(group, Vectors { x: x.max(least), y: y.max(least), z: z.max(least) });
            }
        });
        for ray in self.alone {
            self.values.set(ray, texture.color(&at.get(ray)).map(|channel| channel.max(least)));
        }
        &self.values
    }

    /// One colour for all points.
    pub fn plain(&mut self, vectors: InstructionSet, color: Color) -> &Soa3 {
        vectorized!(vectors, &mut self.colors.rgb, |_simd, colors| colors.fill(color));
        &self.colors.rgb
    }

    /// The colour that a formula gives for each point.
    #[inline(always)]
    pub fn color_of(
        &mut self,
        vectors: InstructionSet,
        rays: RayMask,
        color: impl Fn(usize) -> Color,
    ) -> &Soa3 {
        vectors.for_each(
            rays,
            &mut self.colors.rgb,
            #[inline(always)]
            move |colors, ray| colors.set(ray, color(ray)),
        );
        &self.colors.rgb
    }

    /// A ramp's colour at the level that a formula gives for each point.
    #[inline(always)]
    pub fn ramp_of(
        &mut self,
        vectors: InstructionSet,
        ramp: &Ramp,
        rays: RayMask,
        level: impl Fn(usize) -> f32,
    ) -> &Soa3 {
        vectors.for_each(
            rays,
            &mut self.patterns.levels,
            #[inline(always)]
            move |levels, ray| levels[ray] = level(ray),
        );
        self.patterns.color_levels(vectors, ramp, rays, &mut self.colors.rgb);
        &self.colors.rgb
    }
}
