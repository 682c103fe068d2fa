//! The ray tree in words.

use super::words::{Detail, indented, list, number, rgb, source, tested};
use super::{lights, surface};
use crate::explain::tree::{Node, SolidReport};
use crate::math::Color;

/// A brief tree gives further rays in detail only while it stays within this many lines.
const MOST_LINES: usize = 64;

pub(super) fn tree(root: &Node, detail: Detail) -> Vec<String> {
    if detail == Detail::Full {
        return subtree(root, None, detail, &|_| true);
    }
    let chosen = most_important(root);
    let is_chosen = |node: &Node| chosen.iter().any(|own| std::ptr::eq(*own, node));
    let mut lines = subtree(root, None, detail, &is_chosen);
    if chosen.len() < root.rays().len() {
        lines.push("Rays marked ─ are only summed up; --full gives them all.".to_owned());
    }
    lines
}

/// The eye ray, and as many others as there is room for. Those that add the most light come first,
/// and a ray is considered only once its parent has been chosen.
fn most_important(root: &Node) -> Vec<&Node> {
    // A ray that is not chosen takes one line, which is counted with its parent.
    let length = |node: &Node| own_lines(node, Detail::Brief).len() + node.children.len() + 1;
    let importance = |node: &Node| node.total.mean() + 1e-3 * Color::from(node.weight).mean();
    let (mut chosen, mut candidates, mut used) = (Vec::new(), vec![root], 0);
    while let Some(node) = candidates.pop() {
        if chosen.is_empty() || used + length(node) <= MOST_LINES {
            used += length(node);
            chosen.push(node);
            candidates.extend(&node.children);
            candidates.sort_by(|a, b| importance(a).total_cmp(&importance(b)));
        }
    }
    chosen
}

/// A ray and its descendants. `start` is the number of the hit that it leaves.
fn subtree(
    node: &Node,
    start: Option<usize>,
    detail: Detail,
    is_chosen: &dyn Fn(&Node) -> bool,
) -> Vec<String> {
    let origin = start.map_or_else(|| list(node.origin), |number| format!("hit {number}"));
    let (title, weight) = (format!("{} ray from {origin}", node.kind), rgb(node.weight.into()));
    if !is_chosen(node) {
        let others = match node.rays().len() - 1 {
            0 => String::new(),
            count => format!(", with {count} after it"),
        };
        return vec![format!("─ {title}, weight {weight}{others}: adds {}", rgb(node.total))];
    }
    let mut lines = own_lines(node, detail);
    let number = node.hit.as_ref().map(|hit| hit.number);
    lines.extend(node.children.iter().flat_map(|child| subtree(child, number, detail, is_chosen)));
    let head = format!("┌ {title} towards {}, weight {weight}", list(node.direction));
    let foot = format!("└ in all {}", rgb(node.total));
    [head].into_iter().chain(lines.iter().map(|line| format!("│ {line}"))).chain([foot]).collect()
}

/// What happens along one ray, and at its end.
fn own_lines(node: &Node, detail: Detail) -> Vec<String> {
    let mut lines = on_the_way(node, detail);
    let (weight, local) = (rgb(node.weight.into()), &node.local);
    let fog = if node.fog.is_black() { String::new() } else { format!(" + fog {}", rgb(node.fog)) };
    let Some(hit) = &node.hit else {
        lines.push(format!(
            "meets nothing, and adds weight {weight} × background {}{fog} = {}",
            rgb(local.emission),
            rgb(node.adds)
        ));
        return lines;
    };
    let parameters = &hit.material.values;
    lines.extend(surface::surface(hit, detail));
    lines.extend(lights::at_surface(hit, detail));
    if detail.shows(local.ambient) {
        let [ambient, light, product] =
            [parameters.ambient, hit.ambient_light, local.ambient].map(rgb);
        lines.push(format!("ambient {ambient} × light {light} = {product}"));
    }
    let terms = [
        ("emission", local.emission),
        ("ambient", local.ambient),
        ("diffuse", local.diffuse),
        ("specular", local.specular),
    ];
    let shown = terms.into_iter().filter(|(_, term)| detail.shows(*term));
    let shown = Vec::from_iter(shown.map(|(name, term)| format!("{name} {}", rgb(term))));
    let light = match &shown[..] {
        [only] => only.clone(),
        _ => format!("local {}", rgb(local.sum())),
    };
    if shown.len() > 1 {
        lines.push(format!("local = {}", shown.join(" + ")));
    }
    if detail.shows(node.adds) {
        let opacity = match parameters.opacity < 1.0 {
            true => format!(" × opacity {}", number(parameters.opacity)),
            false => String::new(),
        };
        lines.push(format!("adds weight {weight}{opacity} × {light}{fog} = {}", rgb(node.adds)));
    }
    if node.is_cut_off {
        lines.push("is not reflected or refracted, because its depth is `max_depth`".to_owned());
    }
    lines
}

/// Where a ray comes from, and what it passes through before it ends.
fn on_the_way(node: &Node, detail: Detail) -> Vec<String> {
    let mut lines = Vec::new();
    if node.kind == "eye" || detail == Detail::Full {
        lines.push(tested(node.tested));
    }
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
    if let Some(medium) = &node.medium {
        let body = medium.object.as_ref().map_or("a body".to_owned(), |own| detail.name(own));
        let absorption = match medium.absorption.is_black() {
            true => String::new(),
            false => format!(" and the absorption is {}", rgb(medium.absorption)),
        };
        lines.push(format!("runs through {body}, where n = {}{absorption}", number(medium.ior)));
    }
    lines.extend(node.floor.iter().flat_map(|floor| lights::at_floor(floor, detail)));
    if node.transmittance != Color::WHITE {
        let cause = match node.is_in_fog {
            true => "after fog and any absorption",
            false => "by Beer's law, exp(−absorption × t)",
        };
        let kept = rgb(node.transmittance);
        lines.push(format!("keeps {kept} of its light {cause}, which its weight includes"));
    }
    lines.extend(detail.listed(&node.solids, "solids", |report| solid(report, detail, 0)));
    lines
}

/// The intervals of a CSG, and below them those of its operands. A brief text gives only the
/// outermost two levels.
fn solid(report: &SolidReport, detail: Detail, level: usize) -> Vec<String> {
    let end = |t: f64| {
        if t.is_finite() { number(t) } else { if t > 0.0 { "∞" } else { "−∞" }.to_owned() }
    };
    let intervals = detail.listed(&report.intervals, "intervals", |&[enter, leave]| {
        vec![format!("[{}, {}]", end(enter), end(leave))]
    });
    let own = match intervals.is_empty() {
        true => format!("misses {}", source(&report.source)),
        false => format!("is inside {} for t in {}", source(&report.source), intervals.join(", ")),
    };
    if detail == Detail::Brief && level > 0 {
        return vec![own];
    }
    let mut below =
        detail.listed(&report.operands, "operands", |own| solid(own, detail, level + 1));
    if report.operands_missed > 0 {
        below.push(format!(
            "misses {} of its {} operands",
            report.operands_missed,
            report.operands_missed + report.operands.len()
        ));
    }
    [own].into_iter().chain(indented(below)).collect()
}
