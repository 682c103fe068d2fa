//! A hit in words: where it is, how the ray is bent there, and what the textures give.

use super::words::{Detail, degrees, indented, list, located, number, rgb};
use crate::explain::optics::Refraction;
use crate::explain::tree::{Lobes, Reading, Surface, Texel};

pub(super) fn surface(hit: &Surface, detail: Detail) -> Vec<String> {
    let mut lines = geometry(hit, detail);
    let flush = |other: &_| vec![format!("is flush there with {}", detail.name(other))];
    lines.extend(detail.listed(&hit.coincides_with, "surfaces", flush));
    if hit.material.values.opacity == 0.0 {
        let cause = "it is cut away, or lies within a body that fills its place";
        lines.push(format!("passes on, as the surface is not there: {cause}"));
    }
    lines.extend(hit.refraction.iter().flat_map(|own| refraction(own, hit, detail)));
    lines.extend(hit.lobes.iter().flat_map(|own| lobes(own, hit)));
    lines.extend(hit.textures.iter().flat_map(|reading| texture(reading, detail)));
    lines
}

fn geometry(hit: &Surface, detail: Detail) -> Vec<String> {
    let side = if hit.entering { "outside" } else { "inside or behind" };
    let mut lines = vec![
        format!("hit {}: {}, from {side}", hit.number, located(&hit.object)),
        format!(
            "t = {}, P = {}, N = {}, angle of incidence {}",
            number(hit.t),
            list(hit.position),
            list(hit.normal),
            degrees(hit.angle_of_incidence)
        ),
    ];
    let (face, smooth) = (list(hit.geometric_normal), list(hit.normal_before_relief));
    if face != smooth {
        lines.push(format!("the face's normal is {face}, and the interpolated one {smooth}"));
    }
    if smooth != list(hit.normal) {
        lines.push(format!("relief has tilted the normal from {smooth} to N"));
    }
    let weights =
        hit.barycentric.map(|weights| format!("face {}, (b1, b2) = {}", hit.face, list(weights)));
    let uv = (detail == Detail::Full || !hit.textures.is_empty())
        .then(|| format!("(u, v) = {}", list(hit.uv)));
    lines.extend(weights.into_iter().chain(uv).reduce(|first, second| first + ", " + &second));
    lines
}

/// Snell's law with its numbers put in, and then Fresnel's term.
fn refraction(step: &Refraction, hit: &Surface, detail: Detail) -> Vec<String> {
    let sine = step.ior_before / step.ior_beyond * hit.angle_of_incidence.to_radians().sin();
    let snell = format!(
        "Snell{}: sin θt = n1/n2 × sin θi = {}/{} × sin {} = {}",
        if hit.material.values.roughness > 0.0 { ", if it were smooth" } else { "" },
        number(step.ior_before),
        number(step.ior_beyond),
        degrees(hit.angle_of_incidence),
        number(sine)
    );
    let Some(angle) = step.angle else {
        let critical = degrees(step.critical_angle.unwrap_or(90.0));
        return vec![
            format!("{snell}, which no angle has"),
            format!("total internal reflection, as θi is beyond the critical angle of {critical}"),
        ];
    };
    let mut lines = vec![format!("{snell}, so θt = {}", degrees(angle))];
    let share = number(step.fresnel);
    if step.uses_fresnel {
        let transmit = rgb(hit.material.values.transmit);
        lines.push(format!(
            "Fresnel: F = {share}, so of transmit {transmit} that share is reflected and {} refracted",
            number(1.0 - step.fresnel)
        ));
    } else if detail == Detail::Full || hit.number == 1 {
        lines.push(format!("Fresnel: real glass would reflect F = {share}, but `fresnel` is off"));
    }
    lines
}

fn lobes(Lobes { alpha, masked, pbr }: &Lobes, hit: &Surface) -> Vec<String> {
    let (values, mut lines) = (&hit.material.values, Vec::new());
    if let Some(pbr) = pbr {
        let coat = (pbr.coat_weight > 0.0).then(|| {
            let (weight, alpha) = (number(pbr.coat_weight), number(pbr.coat_alpha));
            format!(", of which {weight} is a clearcoat's with α = {alpha}")
        });
        let [base, sheen, diffuse, transmit, reflect] =
            [pbr.base_color, pbr.sheen, values.diffuse, values.transmit, values.reflect].map(rgb);
        lines.push(format!("base colour {base} and metallic {} give", number(pbr.metallic)));
        lines.push(format!(
            "  sheen {sheen}, diffuse {diffuse}, transmit {transmit} and reflect {reflect}{}",
            coat.unwrap_or_default()
        ));
    }
    let is_raised = *alpha > values.roughness.powi(2) + 1e-6;
    let raised = if is_raised { ", as wide as the blur of the ray that came here" } else { "" };
    lines.push(format!(
        "roughness {}: α = {}{raised}; other facets mask {} of the reflected rays",
        number(values.roughness),
        number(*alpha),
        number(*masked)
    ));
    lines
}

fn texture(reading: &Reading, detail: Detail) -> Vec<String> {
    let line = |texel: &Texel| {
        let place = texel
            .at
            .map_or("the border".to_owned(), |(column, row)| format!("texel {column},{row}"));
        let level =
            if texel.level > 0 { format!(" of level {}", texel.level) } else { String::new() };
        vec![format!("{:.4} × {place}{level} {}", texel.weight, list(texel.value))]
    };
    let head = format!("{} texture gives {}", reading.parameter, rgb(reading.value));
    [head].into_iter().chain(indented(detail.listed(&reading.texels, "texels", line))).collect()
}
