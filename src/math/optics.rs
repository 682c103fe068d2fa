//! Reflection and refraction at a smooth surface. `normal` always points against `incoming`.

use super::Direction;

/// The mirror direction, `D − 2(D·N)N`.
#[inline(always)]
pub(crate) fn reflect(incoming: Direction, normal: Direction) -> Direction {
    incoming - normal * (2.0 * incoming.dot(&normal))
}

/// A direction, mirrored in the plane perpendicular to `side` if it points away from that side.
#[inline(always)]
pub(crate) fn on_side(direction: Direction, side: Direction) -> Direction {
    if direction.dot(&side) < 0.0 { reflect(direction, side) } else { direction }
}

/// The refracted direction, by Snell's law: `sin θt = eta · sin θi`, where `eta` is the index of
/// refraction on the incoming side divided by that on the far side.
///
/// Returns `None` if no such angle exists, which is total internal reflection.
#[inline(always)]
pub(crate) fn refract(incoming: Direction, normal: Direction, eta: f32) -> Option<Direction> {
    let cos_in = -incoming.dot(&normal);
    Some(incoming * eta + normal * (eta * cos_in - cos_refracted(cos_in, eta)?))
}

/// The fraction of unpolarised light that a dielectric such as glass reflects, by Fresnel's
/// equations: the mean of the reflectances for s- and p-polarised light.
#[inline(always)]
pub(crate) fn fresnel(cos_in: f32, eta: f32) -> f32 {
    // Between equal indices nothing is reflected, and rounding must not make it a little.
    if eta == 1.0 {
        return 0.0;
    }
    let Some(cos_out) = cos_refracted(cos_in, eta) else { return 1.0 };
    let across = (eta * cos_in - cos_out) / (eta * cos_in + cos_out);
    let along = (cos_in - eta * cos_out) / (cos_in + eta * cos_out);
    (across * across + along * along) / 2.0
}

#[inline(always)]
fn cos_refracted(cos_in: f32, eta: f32) -> Option<f32> {
    let squared = 1.0 - eta * eta * (1.0 - cos_in * cos_in);
    (squared > 0.0).then(|| squared.sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn falling_at(degrees: f32) -> Direction {
        Direction::new(degrees.to_radians().sin(), -degrees.to_radians().cos(), 0.0)
    }

    #[test]
    fn refraction_follows_snell_up_to_the_critical_angle() {
        let bent = refract(falling_at(30.0), Direction::y(), 1.0 / 1.5).unwrap();
        assert!((bent - falling_at(19.471_22)).norm() < 1e-6);
        // asin(1 / 1.5) = 41.81°
        assert!(refract(falling_at(41.7), Direction::y(), 1.5).is_some());
        assert!(refract(falling_at(41.9), Direction::y(), 1.5).is_none());
    }

    #[test]
    fn fresnel_at_normal_incidence_and_at_brewsters_angle() {
        assert!((fresnel(1.0, 1.0 / 1.5) - 0.04).abs() < 1e-6);
        // At tan θ = n only one polarisation reflects, with amplitude (n² − 1)/(n² + 1).
        let expected = (1.25f32 / 3.25).powi(2) / 2.0;
        assert!((fresnel(1.5f32.atan().cos(), 1.0 / 1.5) - expected).abs() < 1e-6);
    }
}
