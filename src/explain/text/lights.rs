//! The lights and their shadow rays, in words.

use super::{list, number, object, rgb, tested};
use crate::explain::tree::{FloorReport, LightSample, Surface};
use crate::material::LightingModel;
use crate::math::Color;
use crate::scene::LightPart;

/// What one light does at a surface.
pub(super) fn light(sample: &LightSample, hit: &Surface) -> Vec<String> {
    let (n_dot_l, parameters) = (number(sample.n_dot_l), &hit.material.values);
    let head = match sample.source {
        LightPart::Direct { .. } => format!(
            "{}: N·L = {n_dot_l}, attenuation {}",
            title(sample),
            number(sample.attenuation)
        ),
        _ => format!(
            "{}: {} from {}, N·L = {n_dot_l}",
            title(sample),
            rgb(sample.color),
            list(sample.to_light)
        ),
    };
    let mut lines = shadow_ray(&head, sample);
    let arriving = sample.arrives * sample.attenuation;
    if sample.tested.is_none() || matches!(sample.source, LightPart::Occlusion { .. }) {
        return lines;
    }
    if hit.gouraud && matches!(sample.source, LightPart::Direct { .. }) {
        lines.push(format!(
            "  {} arrives; Gouraud shading lights the corners instead, and blends them",
            rgb(arriving)
        ));
    } else if !sample.arrives.is_black() {
        let mut term = |name: &str, color: Color, factor: String, value: f32| {
            lines.push(format!(
                "  {name} {} × {factor} {} × light {} = {}",
                rgb(color),
                number(value),
                rgb(arriving),
                rgb(color * arriving * value)
            ));
        };
        // The sky's directions are chosen in proportion to N·L, so its terms are divided by that.
        let is_sky = matches!(sample.source, LightPart::Sky { .. });
        let (over_cosine, cosine) =
            if is_sky { ("/N·L", 1.0) } else { ("", sample.n_dot_l.max(0.0)) };
        term("diffuse", parameters.diffuse, format!("N·L{over_cosine}"), cosine);
        if !parameters.specular.is_black() {
            let cosine = if hit.material.model == LightingModel::Phong { "R·V" } else { "N·H" };
            let share = if sample.term.is_some() { hit.highlight_share } else { 1.0 };
            let dimmed = if share < 1.0 { ", less what is mirrored," } else { "" };
            let factor = format!(
                "highlight ({cosine})^{}{over_cosine}{dimmed}",
                number(parameters.shininess)
            );
            match share > 0.0 {
                true => term("specular", parameters.specular, factor, sample.highlight),
                false => lines.push(
                    "  no highlight, because the reflected ray shows the background".to_owned(),
                ),
            }
        }
    }
    if !sample.glossy.is_black() {
        lines.push(format!("  specular {} from the surface's lobes", rgb(sample.glossy)));
    }
    lines
}

/// What the lights do where a ray passes through the floor.
pub(super) fn floor(report: &FloorReport) -> Vec<String> {
    let mut lines = vec![format!("passes through the floor at {}", list(report.position))];
    let (mut offered, mut arrived) = (report.ambient_light, report.ambient_light);
    for sample in &report.lights {
        let head =
            format!("{}: {} from {}", title(sample), rgb(sample.color), list(sample.to_light));
        lines.extend(shadow_ray(&head, sample));
        (offered, arrived) = (offered + sample.color, arrived + sample.arrives);
    }
    lines.push(format!(
        "the floor gets {} of {}, and so leaves {} of the background, which the ray's weight includes",
        rgb(arrived), rgb(offered), rgb(report.dimming)
    ));
    lines
}

/// Such as "light 2 (area, part 3)".
fn title(sample: &LightSample) -> String {
    let term = sample.term.map(|term| format!("'s {term}")).unwrap_or_default();
    let part = if sample.part > 0 { format!(", part {}", sample.part) } else { String::new() };
    format!("light {} ({}{term}{part})", sample.light, sample.kind)
}

/// The line that begins with `head`, and one for each object that the light's shadow ray has met.
fn shadow_ray(head: &str, sample: &LightSample) -> Vec<String> {
    let outcome = match sample.tested {
        Some(cost) => format!("its shadow ray {}", tested(cost)),
        None if sample.n_dot_l > 0.0 => "it does not shine here".to_owned(),
        None => "it is behind the surface".to_owned(),
    };
    let blocked =
        sample.blocked_by.iter().map(|blocker| format!("  blocked by {}", object(&blocker.object)));
    let crossed =
        sample.passes_through.iter().map(|crossed| format!("  passes through {}", object(crossed)));
    [format!("{head}; {outcome}")].into_iter().chain(blocked).chain(crossed).collect()
}
