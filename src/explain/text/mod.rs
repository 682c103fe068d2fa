//! An explanation in words.

mod lights;

use super::Explanation;
use super::tree::{Lobes, Node, Object, PixelReport, SolidReport, Source, Surface};
use crate::accel::Cost;
use crate::math::{Color, linear_to_srgb};
use lights::{floor, light};
use std::fmt;

/// Longer lists of samples, texels and solids are cut short. The JSON has them all.
const MOST_LISTED: usize = 16;

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let PixelReport {
            pixel: [x, y], color, sampler, filter, gain, samples, sample, tree, ..
        } = &self.report;
        let output_encoding = self.scene.world.settings.output_encoding;
        let stored = output_encoding.tone.apply(*color).map(|value| value.min(1.0));
        let codes = stored.map(|value| {
            (if output_encoding.is_srgb { linear_to_srgb(value) } else { value } * 255.0).round()
        });
        let mut lines = vec![
            format!(
                "Pixel {x},{y} is {} in linear light, and {} in 8 bits.",
                list(*color),
                list(codes)
            ),
            format!(
                "It is Σ weight × colour over the {} {sampler} samples that its {filter} filter reaches:\n",
                samples.len()
            ),
            format!("  sample  {:22} {:>7}  colour", "position", "weight"),
        ];
        let own = samples.iter().take_while(|each| each.pixel == [*x as i32, *y as i32]).count();
        let is_listed =
            |index: usize| index < own && (index < MOST_LISTED || index == *sample as usize);
        for each in
            samples.iter().enumerate().filter(|(index, _)| is_listed(*index)).map(|(_, each)| each)
        {
            let mark = if each.index == *sample { '>' } else { ' ' };
            lines.push(format!(
                "{mark} {:6}  {:22} {:7.4}  {}",
                each.index,
                list(each.position),
                each.weight,
                list(each.color)
            ));
        }
        for (whose, range) in
            [("more of its own", 0..own), ("of its neighbours", own..samples.len())]
        {
            let rest = Vec::from_iter(
                range.filter(|&index| !is_listed(index)).map(|index| &samples[index]),
            );
            let weight: f32 = rest.iter().map(|each| each.weight).sum();
            let sum = rest
                .iter()
                .fold(Color::BLACK, |sum, each| sum + Color::from(each.color) * each.weight);
            if !rest.is_empty() {
                lines.push(format!(
                    "  {:30} {weight:7.4}  {} on average",
                    format!("{} {whose}", rest.len()),
                    rgb(sum * (1.0 / weight))
                ));
            }
        }
        lines.push(format!("\nThe rays of sample {sample}:\n"));
        lines.extend(ray(tree));
        let exposed = if *gain == 1.0 {
            String::new()
        } else {
            format!(" × exposure {} = {}", number(*gain), rgb(tree.total * *gain))
        };
        lines.push(format!(
            "\nSample {sample} is the sum of what its rays add: {}{exposed}",
            rgb(tree.total)
        ));
        out.write_str(&lines.join("\n"))
    }
}

fn ray(node: &Node) -> Vec<String> {
    let (weight, local) = (rgb(node.weight.into()), &node.local);
    let mut lines = vec![format!(
        "from {} towards {}; {}",
        list(node.origin),
        list(node.direction),
        tested(node.tested)
    )];
    if node.is_repeated {
        lines.push("is the same ray again, to see the layer beneath".to_owned());
    }
    if let Some(blur) = &node.blur {
        lines.push(format!(
            "was chosen from a rough surface's lobe, with a density of {} a steradian",
            number(blur.density)
        ));
        if !blur.left_to_shadow_rays.is_black() {
            lines.push(format!(
                "leaves {} of the background to that surface's shadow rays, so that it counts once",
                rgb(blur.left_to_shadow_rays)
            ));
        }
    }
    lines.extend(node.floor.iter().flat_map(floor));
    if node.transmittance != Color::WHITE {
        let kept = rgb(node.transmittance);
        let cause = if node.is_in_fog { "after fog and any absorption" } else { "by Beer's law" };
        lines.push(format!("keeps {kept} of its light {cause}, which its weight includes"));
    }
    lines.extend(listed(&node.solids, "solids", solid));
    let fog = if node.fog.is_black() { String::new() } else { format!(" + fog {}", rgb(node.fog)) };
    match &node.hit {
        None => lines.push(format!(
            "meets nothing, and adds weight {weight} × background {}{fog} = {}",
            rgb(local.emission),
            rgb(node.adds)
        )),
        Some(hit) => {
            let parameters = &hit.material.values;
            lines.extend(surface(hit));
            lines.extend(hit.lights.iter().flat_map(|light_sample| light(light_sample, hit)));
            lines.push(format!(
                "ambient: {} × light {} = {}",
                rgb(parameters.ambient),
                rgb(hit.ambient_light),
                rgb(local.ambient)
            ));
            let [emission, ambient, diffuse, specular] =
                [local.emission, local.ambient, local.diffuse, local.specular].map(rgb);
            lines.push(format!("local: emission {emission} + ambient {ambient} + diffuse {diffuse} + specular {specular}"));
            let opacity = if parameters.opacity < 1.0 {
                format!(" × opacity {}", number(parameters.opacity))
            } else {
                String::new()
            };
            lines.push(format!(
                "adds weight {weight}{opacity} × local {}{fog} = {}",
                rgb(local.sum()),
                rgb(node.adds)
            ));
        }
    }
    lines.extend(node.children.iter().flat_map(ray));
    let indented = lines.into_iter().map(|line| format!("│ {line}"));
    [format!("┌ {} ray, weight {weight}", node.kind)]
        .into_iter()
        .chain(indented)
        .chain([format!("└ in all {}", rgb(node.total))])
        .collect()
}

/// The intervals of a CSG, and below them those of its operands.
fn solid(report: &SolidReport) -> Vec<String> {
    let end = |t: f64| {
        if t.is_finite() { number(t) } else { if t > 0.0 { "∞" } else { "−∞" }.to_owned() }
    };
    let intervals = listed(&report.intervals, "intervals", |&[enter, leave]| {
        vec![format!("[{}, {}]", end(enter), end(leave))]
    });
    let own = match intervals.is_empty() {
        true => format!("misses {}", source(&report.source)),
        false => format!("is inside {} for t in {}", source(&report.source), intervals.join(", ")),
    };
    let mut below = listed(&report.operands, "operands", solid);
    if report.operands_missed > 0 {
        below.push(format!(
            "misses {} of its {} operands",
            report.operands_missed,
            report.operands_missed + report.operands.len()
        ));
    }
    [own].into_iter().chain(below.iter().map(|line| format!("  {line}"))).collect()
}

/// The lines for the first entries of a list, and one that counts the rest.
fn listed<T>(entries: &[T], plural: &str, lines: impl Fn(&T) -> Vec<String>) -> Vec<String> {
    let rest = (entries.len() > MOST_LISTED)
        .then(|| format!("and {} more {plural}", entries.len() - MOST_LISTED));
    entries.iter().take(MOST_LISTED).flat_map(lines).chain(rest).collect()
}

fn surface(hit: &Surface) -> Vec<String> {
    let weights = hit
        .barycentric
        .map(|weights| format!("face {}, (b1, b2) = {}, ", hit.face, list(weights)))
        .unwrap_or_default();
    let mut normal = format!("normal {}", list(hit.geometric_normal));
    for (step, before, after) in [
        ("interpolated", hit.geometric_normal, hit.normal_before_relief),
        ("after relief", hit.normal_before_relief, hit.normal),
    ] {
        if before != after {
            normal += &format!(", {step} {}", list(after));
        }
    }
    let mut lines = vec![
        format!(
            "hits {} from {}",
            object(&hit.object),
            if hit.entering { "outside" } else { "inside or behind" }
        ),
        format!(
            "t = {}, at {}, {weights}(u, v) = {}",
            number(hit.t),
            list(hit.position),
            list(hit.uv)
        ),
        normal,
    ];
    lines.extend(
        hit.coincides_with.iter().map(|other| format!("is flush there with {}", object(other))),
    );
    lines.extend(
        hit.eta.map(|eta| format!("refracts with η = n before / n beyond = {}", number(eta))),
    );
    if hit.material.values.opacity == 0.0 {
        let cause = "it is cut away, or lies within a body that fills its place";
        lines.push(format!("passes on, as the surface is not there: {cause}"));
    }
    if let Some(Lobes { alpha, masked, pbr }) = &hit.lobes {
        let values = &hit.material.values;
        lines.extend(pbr.iter().map(|pbr| {
            let coat = (pbr.coat_weight > 0.0).then(|| format!(", of which {} is a clearcoat's with α = {}", number(pbr.coat_weight), number(pbr.coat_alpha)));
            format!(
                "base colour {} and metallic {} give sheen {}, diffuse {}, transmit {} and reflect {}{}",
                rgb(pbr.base_color), number(pbr.metallic), rgb(pbr.sheen), rgb(values.diffuse), rgb(values.transmit), rgb(values.reflect), coat.unwrap_or_default()
            )
        }));
        let is_raised = *alpha > values.roughness.powi(2) + 1e-6;
        let raised = if is_raised { ", as wide as the blur of the ray that came here" } else { "" };
        lines.push(format!(
            "roughness {}: α = {}{raised}; other facets mask {} of the reflected rays",
            number(values.roughness),
            number(*alpha),
            number(*masked)
        ));
    }
    for reading in &hit.textures {
        lines.push(format!("{} texture gives {}", reading.parameter, rgb(reading.value)));
        for texel in reading.texels.iter().take(MOST_LISTED) {
            let place = texel
                .at
                .map_or("the border".to_owned(), |(column, row)| format!("texel {column},{row}"));
            let level =
                if texel.level > 0 { format!(" of level {}", texel.level) } else { String::new() };
            lines.push(format!("  {:.4} × {place}{level} {}", texel.weight, list(texel.value)));
        }
        lines.extend(
            reading
                .texels
                .len()
                .checked_sub(MOST_LISTED + 1)
                .map(|more| format!("  and {} more", more + 1)),
        );
    }
    lines
}

fn source(Source { kind, name, path, file, line }: &Source) -> String {
    let name = name.as_ref().map(|name| format!(" {name:?}")).unwrap_or_default();
    let place = match (file, line) {
        (Some(file), Some(line)) => format!("{path}, {file}:{line}"),
        (Some(file), None) => file.clone(),
        _ => path.clone(),
    };
    format!("the {kind}{name} ({})", place.replace(char::is_control, "\u{fffd}"))
}

pub(super) fn object(object: &Object) -> String {
    source(&object.source)
        + &object
            .instance
            .as_ref()
            .map(|instance| format!(" in {}", source(instance)))
            .unwrap_or_default()
}

pub(super) fn tested(Cost { boxes, primitives }: Cost) -> String {
    format!(
        "tests {boxes} box{} and {primitives} primitive{}",
        if boxes == 1 { "" } else { "es" },
        if primitives == 1 { "" } else { "s" }
    )
}

/// Formats a number to four decimals, without trailing zeros.
pub(super) fn number(value: impl Into<f64>) -> String {
    format!("{:.4}", (value.into() * 1e4).round() / 1e4 + 0.0)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

pub(super) fn list<const N: usize>(values: [impl Into<f64>; N]) -> String {
    format!("({})", values.map(number).join(", "))
}

/// Formats a colour as three numbers, or as one if it is a grey.
pub(super) fn rgb(color: Color) -> String {
    if color.r == color.g && color.g == color.b {
        number(color.r)
    } else {
        list(<[f32; 3]>::from(color))
    }
}
