//! A bundle made ready for the kernels: what each ray would otherwise work out at every box and
//! every triangle is worked out here once.

use super::kernel::lanes::{Lanes3, mask_bits};
use super::tree::Instance;
use super::{Bundle, RayMask, Soa3};
use fearless_simd::{Simd, f32x8, prelude::*};

/// Stands in for a direction's component of zero, so that its inverse is finite.
pub(super) const ALMOST_ZERO: f32 = 1e-20;

#[derive(Default)]
pub(super) struct Packet {
    pub origin: Soa3,
    pub direction: Soa3,
    /// A ray reaches coordinate x at `t = x·inverse − start`.
    pub inverse: Soa3,
    pub start: Soa3,
    /// Two vectors perpendicular to the ray, for the triangle test.
    pub across: [Soa3; 2],
}

impl Packet {
    /// Takes over a bundle, and returns those of its rays that are finite.
    #[inline(always)]
    pub fn load<S: Simd>(&mut self, simd: S, bundle: &Bundle) -> RayMask {
        let mut finite = 0;
        for group in bundle.rays.groups() {
            let (origin, direction) = (
                Lanes3::load(simd, &bundle.origin, group),
                Lanes3::load(simd, &bundle.direction, group),
            );
            self.set(simd, group, origin, direction);
            let sum = origin + direction;
            finite |= RayMask::of_group(group, mask_bits((sum.x + sum.y + sum.z).is_finite())).0;
        }
        RayMask(finite & bundle.rays.0)
    }

    /// The twin of [`Instance::ray_in_model`].
    #[inline(always)]
    pub fn load_in_model<S: Simd>(
        &mut self,
        simd: S,
        world: &Packet,
        rays: RayMask,
        instance: &Instance,
    ) {
        for group in rays.groups() {
            let origin = Lanes3::load(simd, &world.origin, group)
                - Lanes3::splat(simd, instance.origin.coords);
            let direction = Lanes3::load(simd, &world.direction, group);
            self.set(
                simd,
                group,
                origin.transformed(simd, &instance.to_model),
                direction.transformed(simd, &instance.to_model),
            );
        }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, group: usize, origin: Lanes3<S>, direction: Lanes3<S>) {
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let [x, y, z] = [direction.x.abs(), direction.y.abs(), direction.z.abs()];
        let inverse = Lanes3 {
            x: one / x.max(ALMOST_ZERO).copysign(direction.x),
            y: one / y.max(ALMOST_ZERO).copysign(direction.y),
            z: one / z.max(ALMOST_ZERO).copysign(direction.z),
        };
        origin.store(&mut self.origin, group);
        direction.store(&mut self.direction, group);
        inverse.store(&mut self.inverse, group);
        Lanes3 { x: origin.x * inverse.x, y: origin.y * inverse.y, z: origin.z * inverse.z }
            .store(&mut self.start, group);

        // The twin of `axes_across`: each lane picks the case of its own longest axis.
        let (by_x, by_y) = (x.simd_ge(y.max(z)), y.simd_ge(z));
        let slope = direction.scaled(-by_x.select(inverse.x, by_y.select(inverse.y, inverse.z)));
        let lanes = |x, y, z| Lanes3 { x, y, z };
        let cases = [
            [lanes(slope.y, one, zero), lanes(zero, slope.z, one), lanes(one, zero, slope.x)],
            [lanes(slope.z, zero, one), lanes(one, slope.x, zero), lanes(zero, one, slope.y)],
        ];
        for (arrays, [if_x, if_y, if_z]) in self.across.iter_mut().zip(cases) {
            Lanes3::select(by_x, if_x, Lanes3::select(by_y, if_y, if_z)).store(arrays, group);
        }
    }
}
