//! Hints for keys that other renderers have, and that a newcomer therefore tries.

use super::report::JsonPath;
use super::rule::Key;

const ROTATION: &str = r#"write {"rotate": {"axis": [0, 1, 0], "degrees": 45}}"#;
const TRANSFORM: &str = r#"write "transform": [{"rotate": {"axis": [0, 1, 0], "degrees": 45}}]"#;

/// Spellings of one wrong key, and hints for it. The first hint whose key the object has is given.
/// An empty hint just names that key.
type Mistake = (&'static [&'static str], &'static [(&'static str, &'static str)]);

const MISTAKES: [Mistake; 5] = [
    (
        &["color", "colour"],
        &[
            ("diffuse", ""),
            ("color", ""),
            (
                "material",
                r#"a colour is the material's `diffuse`: write "material": {"diffuse": [1, 0, 0]}"#,
            ),
            ("colors", ""),
            ("multiply", ""),
            ("background", ""),
        ],
    ),
    (
        &["position", "pos", "location"],
        &[
            ("position", ""),
            ("center", ""),
            ("point", ""),
            ("base", "did you mean `base`? The other end is `top`"),
            ("min", "did you mean `min`? A box runs from its corner `min` to its corner `max`"),
            ("direction", ""),
            ("translate", ""),
            (
                "transform",
                r#"move it with a `transform`: write "transform": [{"translate": [1, 0, 0]}]"#,
            ),
        ],
    ),
    (
        &["transparency", "transparent", "alpha"],
        &[
            (
                "transmit",
                "did you mean `transmit`? That is for glass; for a see-through sheet, lower `opacity`",
            ),
            ("transparent", ""),
            (
                "material",
                r#"that is the material's `transmit`, or its `opacity`: write "material": {"diffuse": 0, "transmit": 0.9}"#,
            ),
        ],
    ),
    (&["rotate", "rotation"], &[("transform", TRANSFORM), ("translate", ROTATION)]),
    (&["angle"], &[("degrees", "")]),
];

/// The hint for an unknown key that is a usual mistake, in an object that has these keys.
pub(super) fn for_unknown_key(name: &str, keys: &[Key]) -> Option<String> {
    let is_spelt = |spelling: &&str| spelling.eq_ignore_ascii_case(name);
    let (_, hints) = MISTAKES.iter().find(|(spellings, _)| spellings.iter().any(is_spelt))?;
    let (meant, hint) =
        hints.iter().find(|(meant, _)| keys.iter().any(|key| key.name == *meant))?;
    Some(if hint.is_empty() { format!("did you mean `{meant}`?") } else { (*hint).to_owned() })
}

/// An example of the right form, for a mistake in a list of transforms or within its `rotate`.
fn example_at(place: &JsonPath) -> Option<&'static str> {
    let path = place.to_path();
    let transform = path.iter().rposition(|step| step == "transform")?;
    match &path[transform + 1..] {
        [] => Some(TRANSFORM),
        [_, key, ..] if key == "rotate" => Some(ROTATION),
        _ => None,
    }
}

/// Joins a hint about a mistake at this place with the [example](example_at) for that place.
pub(super) fn with_example(hint: Option<String>, place: &JsonPath) -> Option<String> {
    match (hint, example_at(place)) {
        (Some(hint), Some(example)) if hint.ends_with('?') => {
            Some(format!("{hint} In full, {example}"))
        }
        (Some(hint), Some(example)) => Some(format!("{hint}; {example}")),
        (hint, example) => hint.or(example.map(str::to_owned)),
    }
}
