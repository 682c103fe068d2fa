//! The lights and their shadow rays, in words.

use super::words::{Detail, degrees, indented, list, number, rgb, tested};
use crate::explain::optics::degrees_between;
use crate::explain::tree::{FloorReport, LightSample, Surface};
use crate::material::LightingModel;
use crate::math::{Color, Direction};
use crate::scene::LightPart;

/// What the lights do at a surface. A brief text sums up the parts of each light, and gives only
/// the lights that add the most.
pub(super) fn at_surface(hit: &Surface, detail: Detail) -> Vec<String> {
    if detail == Detail::Full {
        return hit.lights.iter().flat_map(|sample| one_part(sample, hit, detail)).collect();
    }
    let added = |parts: &[LightSample]| sum(parts, |part| diffuse(part, hit) + specular(part, hit));
    // Clear glass and plain mirrors have no diffuse colour, so only a highlight is worth a word.
    let is_matte = !hit.material.values.diffuse.is_black();
    let mut lights = Vec::from_iter(by_light(&hit.lights));
    lights.retain(|parts| is_matte || detail.shows(added(parts)));
    lights.sort_by(|a, b| added(b).mean().total_cmp(&added(a).mean()));
    let rest = lights.split_off(lights.len().min(detail.most_listed()));
    lights.sort_by_key(|parts| parts[0].light);

    let mut lines = Vec::new();
    for parts in lights {
        lines.extend(match parts {
            [only] => one_part(only, hit, detail),
            _ => all_parts(parts, hit),
        });
    }
    if !rest.is_empty() {
        let total = rest.iter().fold(Color::BLACK, |total, parts| total + added(parts));
        lines.push(format!("the other lights, {} in all, add {}", rest.len(), rgb(total)));
    }
    lines
}

/// What the lights do where a ray passes through the floor.
pub(super) fn at_floor(report: &FloorReport, detail: Detail) -> Vec<String> {
    let mut lines = vec![format!("passes through the floor at {}", list(report.position))];
    match detail {
        Detail::Full => report.lights.iter().for_each(|sample| {
            let (color, direction) = (rgb(sample.color), list(sample.to_light));
            lines.push(format!("{}: {color} from {direction}", part_title(sample)));
            lines.extend(indented(shadow_ray(sample, detail)));
        }),
        Detail::Brief => {
            let lights = Vec::from_iter(by_light(&report.lights));
            lines.extend(detail.listed(&lights, "lights", |parts| vec![shadow_rays(parts)]));
        }
    }
    lines.push(format!(
        "the floor gets {} of {}, and so leaves {} of the background, which the ray's weight includes",
        rgb(report.ambient_light + sum(&report.lights, |sample| sample.arrives)),
        rgb(report.ambient_light + sum(&report.lights, |sample| sample.color)),
        rgb(report.dimming)
    ));
    lines
}

/// The parts of each light. The environment's lamps and its sky count as two lights.
fn by_light(samples: &[LightSample]) -> impl Iterator<Item = &[LightSample]> {
    samples.chunk_by(|a, b| (a.light, a.term) == (b.light, b.term))
}

fn sum(parts: &[LightSample], value: impl Fn(&LightSample) -> Color) -> Color {
    parts.iter().fold(Color::BLACK, |sum, part| sum + value(part))
}

/// The light that gets to the surface from one part.
fn arriving(sample: &LightSample) -> Color {
    sample.arrives * sample.attenuation
}

/// The factor of the diffuse term. The sky's directions are chosen in proportion to N·L, so its
/// terms are divided by that. Occluded ambient light belongs to the ambient term.
fn diffuse_factor(sample: &LightSample) -> f32 {
    match sample.source {
        LightPart::Sky { .. } => 1.0,
        LightPart::Occlusion { .. } => 0.0,
        _ => sample.n_dot_l.max(0.0),
    }
}

fn diffuse(sample: &LightSample, hit: &Surface) -> Color {
    hit.material.values.diffuse * arriving(sample) * diffuse_factor(sample)
}

/// The highlight, and what the surface's lobes return.
fn specular(sample: &LightSample, hit: &Surface) -> Color {
    hit.material.values.specular * arriving(sample) * sample.highlight + sample.glossy
}

/// A light of several parts, such as an area light, with the sums of their terms.
fn all_parts(parts: &[LightSample], hit: &Surface) -> Vec<String> {
    let mut lines = vec![shadow_rays(parts)];
    if hit.gouraud && matches!(parts[0].source, LightPart::Direct { .. }) {
        lines.push(format!("  {}", gouraud(sum(parts, arriving))));
        return lines;
    }
    for (name, total) in [
        ("diffuse", sum(parts, |part| diffuse(part, hit))),
        ("specular", sum(parts, |part| specular(part, hit))),
    ] {
        if Detail::Brief.shows(total) {
            lines.push(format!("  {name} {} from all of them", rgb(total)));
        }
    }
    lines
}

/// Such as "light 0 (rectangle), in 4 parts that each give 1/4 of it: 3 seen, 1 blocked by …".
fn shadow_rays(parts: &[LightSample]) -> String {
    let blockers = Vec::from_iter(parts.iter().filter_map(|part| part.blocked_by.as_ref()));
    let unlit = parts.iter().filter(|part| part.tested.is_none()).count();
    let mut outcomes = vec![format!("{} seen", parts.len() - blockers.len() - unlit)];
    if let Some(first) = blockers.first() {
        let is_alone = blockers.iter().all(|other| other.object.id == first.object.id);
        let (name, others) =
            (Detail::Brief.name(&first.object), if is_alone { "" } else { " and others" });
        outcomes.push(format!("{} blocked by {name}{others}", blockers.len()));
    }
    if unlit > 0 {
        outcomes.push(format!("{unlit} behind the surface"));
    }
    let division = match (parts[0].parts, parts.len()) {
        (_, 1) => String::new(),
        (Some(count), _) => format!(", in {count} parts that each give 1/{count} of it"),
        (None, count) => format!(", in {count} directions"),
    };
    format!("{}{division}: {}", title(&parts[0]), outcomes.join(", "))
}

/// A light of one part, or one part of a light: its direction, its shadow ray and its terms.
fn one_part(sample: &LightSample, hit: &Surface, detail: Detail) -> Vec<String> {
    let angle = degrees_between(hit.normal.into(), Direction::from(sample.to_light));
    let mut head = format!(
        "{}: L = {}, N·L = {} ({})",
        part_title(sample),
        list(sample.to_light),
        number(sample.n_dot_l),
        degrees(angle)
    );
    if sample.distance.is_finite() && matches!(sample.source, LightPart::Direct { .. }) {
        head += &format!(", distance {}", number(sample.distance));
    }
    let mut below = shadow_ray(sample, detail);
    if sample.tested.is_some() && !sample.arrives.is_black() {
        below.extend(dimming(sample));
        below.extend(terms(sample, hit, detail));
    }
    [head].into_iter().chain(indented(below)).collect()
}

/// The factors between a light's colour and what arrives of it, unless they are all 1.
fn dimming(sample: &LightSample) -> Option<String> {
    let mut factors = Vec::new();
    if let Some(count @ 2..) = sample.parts {
        factors.push(format!("share 1/{count}"));
    }
    if number(sample.falloff) != "1" {
        let name = if sample.kind == "spot" { "cone and attenuation" } else { "attenuation" };
        factors.push(format!("{name} {}", number(sample.falloff)));
    }
    if sample.visibility != Color::WHITE {
        factors.push(format!("shadow {}", rgb(sample.visibility)));
    }
    let (color, light) = (rgb(sample.color), rgb(arriving(sample)));
    (!factors.is_empty())
        .then(|| format!("light = colour {color} × {} = {light}", factors.join(" × ")))
}

/// The diffuse and the specular term of a part whose light arrives.
fn terms(sample: &LightSample, hit: &Surface, detail: Detail) -> Vec<String> {
    let (values, light, mut lines) = (&hit.material.values, arriving(sample), Vec::new());
    match sample.source {
        LightPart::Occlusion { .. } => return lines,
        LightPart::Direct { .. } if hit.gouraud => return vec![gouraud(light)],
        _ => {}
    }
    let product = |name: &str, color: Color, factor: &str, value: f32| {
        let result = color * light * value;
        let [color, light, text] = [color, light, result].map(rgb);
        let value = number(value);
        let line = format!("{name} {color} × {factor} {value} × light {light} = {text}");
        detail.shows(result).then_some(line)
    };
    let over_cosine = if matches!(sample.source, LightPart::Sky { .. }) { "/N·L" } else { "" };
    let factor = format!("N·L{over_cosine}");
    lines.extend(product("diffuse", values.diffuse, &factor, diffuse_factor(sample)));

    // A mirror shows the background already, and gets that much less of a highlight from it.
    let share = if sample.term.is_some() { hit.highlight_share } else { 1.0 };
    let dimmed = if share < 1.0 { ", less what is mirrored," } else { "" };
    let factor = format!("highlight{over_cosine}{dimmed}");
    if let Some(line) = product("specular", values.specular, &factor, sample.highlight)
        && !values.specular.is_black()
    {
        lines.extend([highlight(sample, hit), line]);
    }
    if !sample.glossy.is_black() {
        lines.push(format!("specular {} from the surface's lobes", rgb(sample.glossy)));
    }
    lines
}

/// Such as "N·H = 0.98 (11.5°), and the highlight is 0.98^32 = 0.5239".
fn highlight(sample: &LightSample, hit: &Surface) -> String {
    let name = if hit.material.model == LightingModel::Phong { "R·V" } else { "N·H" };
    let (cosine, shininess) = (sample.highlight_cosine, hit.material.values.shininess);
    let head =
        format!("{name} = {} ({})", number(cosine), degrees(cosine.min(1.0).acos().to_degrees()));
    match cosine > 0.0 {
        true => format!(
            "{head}, and the highlight is {}^{} = {}",
            number(cosine),
            number(shininess),
            number(cosine.min(1.0).powf(shininess))
        ),
        false => format!("{head}, so there is no highlight"),
    }
}

fn gouraud(light: Color) -> String {
    format!("{} arrives; Gouraud shading lights the corners instead, and blends them", rgb(light))
}

/// Such as "light 2 (rectangle)".
fn title(sample: &LightSample) -> String {
    let term = sample.term.map(|term| format!("'s {term}")).unwrap_or_default();
    format!("light {} ({}{term})", sample.light, sample.shape.unwrap_or(sample.kind))
}

/// Such as "light 2 (rectangle), part 3".
fn part_title(sample: &LightSample) -> String {
    match sample.part > 0 || sample.parts > Some(1) {
        true => format!("{}, part {}", title(sample), sample.part),
        false => title(sample),
    }
}

/// Why no shadow ray was sent, or what it has met.
fn shadow_ray(sample: &LightSample, detail: Detail) -> Vec<String> {
    let mut lines = match sample.tested {
        Some(cost) if detail == Detail::Full => vec![format!("its shadow ray {}", tested(cost))],
        Some(_) => Vec::new(),
        None if sample.n_dot_l > 0.0 => vec!["it does not shine here".to_owned()],
        None => vec!["it is behind the surface".to_owned()],
    };
    lines.extend(sample.blocked_by.iter().map(|blocker| {
        format!("blocked by {} at t = {}", detail.name(&blocker.object), number(blocker.distance))
    }));
    let crossed = |object: &_| vec![format!("passes through {}", detail.name(object))];
    lines.extend(match (detail, &sample.passes_through[..]) {
        (Detail::Brief, [first, rest @ ..]) if !rest.is_empty() => {
            vec![format!(
                "passes through {} surfaces, first {}",
                rest.len() + 1,
                detail.name(first)
            )]
        }
        (_, objects) => objects.iter().flat_map(crossed).collect(),
    });
    lines
}
