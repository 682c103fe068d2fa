//! How numbers, colours and objects are written.

use crate::accel::Cost;
use crate::explain::tree::{Object, Source};
use crate::math::Color;

/// How much an explanation says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// What fits a screen or two, without the terms that are zero.
    Brief,
    /// Every ray, every shadow ray and every term.
    Full,
}

impl Detail {
    /// Whether a term of this value is written.
    pub fn shows(self, term: Color) -> bool {
        self == Self::Full || number(term.largest()) != "0"
    }

    /// Longer lists of samples, texels and solids are cut short. The JSON has them all.
    pub fn most_listed(self) -> usize {
        if self == Self::Full { 16 } else { 4 }
    }

    /// The lines for the first entries of a list, and one that counts the rest.
    pub fn listed<T>(
        self,
        entries: &[T],
        plural: &str,
        lines: impl Fn(&T) -> Vec<String>,
    ) -> Vec<String> {
        let most = self.most_listed();
        let rest =
            (entries.len() > most).then(|| format!("and {} more {plural}", entries.len() - most));
        entries.iter().take(most).flat_map(lines).chain(rest).collect()
    }

    /// An object that is mentioned in passing.
    pub fn name(self, object: &Object) -> String {
        if self == Self::Full { located(object) } else { short_name(object) }
    }
}

pub(super) fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

/// Such as `the sphere "ball" (objects.0, scene.json:18)`.
pub(super) fn source(Source { kind, name, path, file, line }: &Source) -> String {
    let name = name.as_ref().map(|name| format!(" {name:?}")).unwrap_or_default();
    let place = match (file, line) {
        (Some(file), Some(line)) => format!("{path}, {file}:{line}"),
        (Some(file), None) => file.clone(),
        _ => path.clone(),
    };
    format!("the {kind}{name} ({})", printable(&place))
}

/// An object with its place in the file, and that of the instance through which it appears.
pub(in crate::explain) fn located(object: &Object) -> String {
    let instance = object.instance.as_ref().map(|instance| format!(" in {}", source(instance)));
    source(&object.source) + &instance.unwrap_or_default()
}

/// Such as `the sphere "ball"`, or `the sphere objects.0` if it has no name.
pub(in crate::explain) fn short_name(Object { source, .. }: &Object) -> String {
    match &source.name {
        Some(name) => format!("the {} {name:?}", source.kind),
        None => format!("the {} {}", source.kind, printable(&source.path)).trim_end().to_owned(),
    }
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub(super) fn tested(Cost { boxes, primitives }: Cost) -> String {
    format!(
        "tests {boxes} box{} and {primitives} primitive{}",
        if boxes == 1 { "" } else { "es" },
        if primitives == 1 { "" } else { "s" }
    )
}

/// Formats a number to four decimals, without trailing zeros.
pub(in crate::explain) fn number(value: impl Into<f64>) -> String {
    format!("{:.4}", (value.into() * 1e4).round() / 1e4 + 0.0)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// Formats an angle to a tenth of a degree.
pub(in crate::explain) fn degrees(angle: f32) -> String {
    format!("{}°", number((f64::from(angle) * 10.0).round() / 10.0))
}

pub(super) fn list<const N: usize>(values: [impl Into<f64>; N]) -> String {
    format!("({})", values.map(number).join(", "))
}

/// Formats a colour as three numbers, or as one if it is a grey.
pub(in crate::explain) fn rgb(color: Color) -> String {
    let [red, green, blue] = <[f32; 3]>::from(color).map(number);
    if red == green && green == blue { red } else { format!("({red}, {green}, {blue})") }
}
