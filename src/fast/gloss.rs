//! The lobes of a bundle's points: [`Gloss`] as columns.

use super::{paths::Paths, points::Points};
use crate::accel::{RayMask, Soa, Soa3, vectorized};
use crate::material::{Albedos, Gloss, GlossKind, Lobe, Sheen};
use crate::scene::World;

#[derive(Default)]
pub(super) struct Lobes {
    /// The points that have lobes: all that mirror, transmit or are physically based.
    pub rays: RayMask,
    /// Those of them that [are blurring](crate::scene::SurfacePoint::is_blurring), and those that
    /// have a sheen or a clearcoat.
    pub rough: RayMask,
    pub with_sheen: RayMask,
    pub coated: RayMask,
    base: LobeColumns,
    coat: LobeColumns,
    coat_weight: Soa,
    least_alpha: Soa,
    masked_if_spread: [Soa; 2],
    sheen: Soa3,
    sheen_alpha: Soa,
    sheen_albedo: Soa,
    pub kinds: Kinds,
}

#[derive(Default)]
struct LobeColumns {
    normal: Soa3,
    alpha: Soa,
    masked: Soa,
}

/// The points for which each field of a [`GlossKind`] holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Kinds {
    pub pbr: RayMask,
    thin_walled: RayMask,
    fresnel: RayMask,
}

impl<'a> Points<'a> {
    /// Finds the points' lobes, and has the layers of physically based materials share out the light.
    /// This follows [`World::prepare_gloss`].
    #[inline(never)]
    pub(super) fn prepare_gloss(&mut self, world: &'a World, paths: &Paths) {
        let (vectors, geometry, mut kinds) =
            (world.instruction_set(), &*world.geometry, Kinds::default());
        for &(material, rays) in &self.materials {
            kinds.assign(rays, geometry.materials[material].material.gloss_kind());
        }
        for (ray, point) in self.alone.filter_map(|ray| Some((ray, self.shaded_alone(ray)?))) {
            kinds.assign(RayMask::only(ray), point.material.gloss_kind());
        }
        let rays = kinds.pbr | self.needs.mirroring | self.needs.glass;
        let (albedos, has_lamps, stand_ins) =
            (Albedos::get(), world.has_lamps(), self.view(geometry).stand_ins());
        let [fresnel, rough, with_sheen, coated] = vectors.test_each(
            rays,
            self,
            #[inline(always)]
            move |this, ray| {
                let least_alpha = if has_lamps { paths.alpha[ray] } else { 0.0 };
                let (gloss, parameters) = this.view_with(stand_ins).point(ray).gloss(
                    kinds.get(ray),
                    least_alpha,
                    albedos,
                );
                this.lobes.set(ray, &gloss);
                this.parameters.set_if(kinds.pbr, ray, &parameters);
                [
                    gloss.kind.has_fresnel,
                    gloss.base.is_rough() | gloss.coat.is_rough(),
                    !gloss.sheen.color.is_black(),
                    gloss.coat_weight > 0.0,
                ]
            },
        );
        (self.lobes.rays, self.lobes.kinds) = (rays, Kinds { fresnel, ..kinds });
        if !kinds.pbr.is_empty() {
            self.filled_with = None;
            vectorized!(vectors, self, |simd, this| {
                this.needs = this.parameters.needs(simd, this.hits.rays);
            });
        }
        (self.lobes.rough, self.lobes.with_sheen, self.lobes.coated) =
            (rough & (self.needs.mirroring | self.needs.glass), with_sheen, coated);
    }
}

impl Lobes {
    #[inline(always)]
    pub fn get(&self, ray: usize) -> Gloss {
        Gloss {
            base: self.base.get(ray),
            coat: self.coat.get(ray),
            coat_weight: self.coat_weight[ray],
            least_alpha: self.least_alpha[ray],
            masked_if_spread: [self.masked_if_spread[0][ray], self.masked_if_spread[1][ray]],
            sheen: Sheen {
                color: self.sheen.get(ray),
                alpha: self.sheen_alpha[ray],
                albedo: self.sheen_albedo[ray],
            },
            kind: self.kinds.get(ray),
        }
    }

    #[inline(always)]
    fn set(&mut self, ray: usize, gloss: &Gloss) {
        self.base.set(ray, gloss.base);
        self.coat.set(ray, gloss.coat);
        (self.coat_weight[ray], self.least_alpha[ray]) = (gloss.coat_weight, gloss.least_alpha);
        [self.masked_if_spread[0][ray], self.masked_if_spread[1][ray]] = gloss.masked_if_spread;
        self.sheen.set(ray, gloss.sheen.color);
        (self.sheen_alpha[ray], self.sheen_albedo[ray]) = (gloss.sheen.alpha, gloss.sheen.albedo);
    }
}

impl LobeColumns {
    #[inline(always)]
    fn get(&self, ray: usize) -> Lobe {
        Lobe { normal: self.normal.get(ray), alpha: self.alpha[ray], masked: self.masked[ray] }
    }

    #[inline(always)]
    fn set(&mut self, ray: usize, lobe: Lobe) {
        self.normal.set(ray, lobe.normal);
        (self.alpha[ray], self.masked[ray]) = (lobe.alpha, lobe.masked);
    }
}

impl Kinds {
    #[inline(always)]
    fn get(self, ray: usize) -> GlossKind {
        GlossKind {
            is_pbr: self.pbr.contains(ray),
            is_thin_walled: self.thin_walled.contains(ray),
            has_fresnel: self.fresnel.contains(ray),
        }
    }

    fn assign(&mut self, rays: RayMask, kind: GlossKind) {
        self.pbr.assign(rays, kind.is_pbr);
        self.thin_walled.assign(rays, kind.is_thin_walled);
        self.fresnel.assign(rays, kind.has_fresnel);
    }
}
