//! Checking a scene's JSON against the rules, and filling in the defaults.
//!
//! Whatever is wrong is reported and then taken out, so that the rest can still be built and its
//! own errors found in the same run.

use super::hints::{for_unknown_key, with_example};
use super::report::{JsonPath, Report};
use super::rule::{Key, RULES, Rule};
use crate::error::{Diagnostic, shortened, suggest};
use serde_json::{Map, Value, json};
use std::ops::{Bound, RangeBounds};

/// Validates a part of a scene, removing what is invalid. Returns whether the rest can be used.
pub(super) fn validate(
    part: &mut Value,
    rule: &Rule,
    place: &JsonPath,
    report: &mut Report,
) -> bool {
    let version = std::ptr::eq(rule, &RULES.root).then(|| part["version"].as_f64()).flatten();
    if let Some(version) = version.filter(|&version| version > 1.0) {
        let newer = Diagnostic::error(format!(
            "this scene is in format version {version}, and this lancer reads version 1"
        ));
        report.add(&place.key("version"), newer.hint("a newer lancer can read it"));
        return false;
    }
    Validator { report }.check(part, rule, place, "entry").is_some()
}

/// Whether two words are the same but for letter case, and for `_`, `-` and spaces.
pub(super) fn is_same_word(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = u8> {
        let is_letter = |byte: &u8| !matches!(byte, b'_' | b'-' | b' ');
        word.bytes().filter(is_letter).map(|letter| letter.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

struct Validator<'a> {
    report: &'a mut Report,
}

impl Validator<'_> {
    /// Checks a value against a rule, and returns `None` if the value cannot be used. If the value
    /// is an object, `what` names it in messages.
    fn check(
        &mut self,
        value: &mut Value,
        rule: &Rule,
        place: &JsonPath,
        what: &str,
    ) -> Option<()> {
        match (rule, &mut *value) {
            (Rule::Named(name), _) => {
                self.check(value, &RULES.named[name], place, name).or_else(|| {
                    *value = stand_in(name)?;
                    self.check(value, &RULES.named[name], place, name)
                })
            }
            (Rule::Either(rules), _) => match rules.iter().find(|rule| rule.is_about(value)) {
                Some(rule) => self.check(value, rule, place, what),
                None => self.wrong_type(value, rule, place),
            },
            (Rule::Flag, Value::Bool(_)) | (Rule::Text, Value::String(_)) => Some(()),
            (&Rule::Number { is_whole, low, high }, Value::Number(_)) => {
                self.number(value, is_whole, (low, high), place)
            }
            (Rule::Choice(options), Value::String(word)) if options[0].is_string() => {
                let options = options.iter().filter_map(Value::as_str);
                self.choose(word, options, place, || place.to_name())?;
                Some(())
            }
            (Rule::Choice(options), Value::Number(number)) => {
                match options.iter().find(|option| option.as_f64() == number.as_f64()) {
                    Some(option) => {
                        *value = option.clone();
                        Some(())
                    }
                    None => self.wrong_type(value, rule, place),
                }
            }
            (Rule::List { item, least, most }, Value::Array(items))
                if (*least..=*most).contains(&items.len()) =>
            {
                let checked = items
                    .iter_mut()
                    .enumerate()
                    .map(|(index, value)| self.check(value, item, &place.index(index), what));
                (checked.filter(Option::is_none).count() == 0).then_some(())
            }
            (Rule::Table(rule), Value::Object(entries)) => {
                entries.retain(|name, value| {
                    self.check(value, rule, &place.key(name), what).is_some()
                });
                Some(())
            }
            (Rule::Record(keys), Value::Object(record)) => {
                self.record(record, keys, place, &|| in_words("", what))
            }
            (Rule::Kinds(kinds), Value::Object(record)) => {
                let names = || kinds.iter().map(|(name, _)| name.as_str());
                let Some(Value::String(word)) = record.get_mut("type") else {
                    let missing =
                        Diagnostic::error(format!("{} needs a `type`", in_words("", what)));
                    self.report.add(place, missing.with_hint(suggest("", names())));
                    return None;
                };
                let noun = || format!("{} type", what.to_lowercase());
                let kind = self.choose(word, names(), &place.key("type"), noun)?;
                self.record(record, &kinds.iter().find(|(name, _)| name == kind)?.1, place, &|| {
                    in_words(kind, what)
                })
            }
            _ => self.wrong_type(value, rule, place),
        }
    }

    fn record(
        &mut self,
        record: &mut Map<String, Value>,
        keys: &[Key],
        place: &JsonPath,
        what: &dyn Fn() -> String,
    ) -> Option<()> {
        let (mut is_usable, mut hints) = (true, Vec::new());
        record.retain(|name, value| {
            let place = place.key(name);
            let Some(key) = keys.iter().find(|key| key.name == *name) else {
                let nearest = || suggest(name, keys.iter().map(|key| key.name.as_str()));
                let hint = self
                    .report
                    .hint(|| with_example(for_unknown_key(name, keys).or_else(nearest), &place));
                hints.extend(hint.clone());
                let unknown =
                    Diagnostic::error(format!("unknown key `{}` in {}", shortened(name), what()));
                self.report.add_at_key(&place, unknown.with_hint(hint));
                return false;
            };
            let is_kept = (key.is_required || !value.is_null())
                && self.check(value, &key.rule, &place, name).is_some();
            is_usable &= is_kept || !key.is_required;
            is_kept
        });
        for key in keys.iter().filter(|key| key.is_required || key.default.is_some()) {
            if record.contains_key(&key.name) {
                continue;
            } else if let Some(mut default) = key.default.clone() {
                self.check(&mut default, &key.rule, place, &key.name);
                record.insert(key.name.clone(), default);
            } else if key.is_required && is_usable {
                // A required key that was misspelt has already been reported as an unknown key.
                if !hints.iter().any(|hint| hint.contains(&format!("mean `{}`?", key.name))) {
                    let missing = Diagnostic::error(format!("{} needs `{}`", what(), key.name));
                    let hint = format!("add `{}`: {}", key.name, key.rule.expectation());
                    self.report.add(place, missing.with_hint(with_example(Some(hint), place)));
                }
                is_usable = false;
            }
        }
        is_usable.then_some(())
    }

    /// Finds the option that a word stands for, in any letter case and with `-` or a space for `_`,
    /// and replaces the word by it.
    fn choose<'o>(
        &mut self,
        word: &mut String,
        options: impl Iterator<Item = &'o str> + Clone,
        place: &JsonPath,
        what: impl FnOnce() -> String,
    ) -> Option<&'o str> {
        let found = options
            .clone()
            .find(|option| *option == word)
            .or_else(|| options.clone().find(|option| is_same_word(option, word)));
        match found {
            Some(option) => option.clone_into(word),
            None => {
                let unknown =
                    Diagnostic::error(format!("unknown {} `{}`", what(), shortened(word)));
                let hint = self.report.hint(|| suggest(word, options));
                self.report.add(place, unknown.with_hint(hint));
            }
        }
        found
    }

    fn number(
        &mut self,
        value: &mut Value,
        is_whole: bool,
        range: (Bound<f64>, Bound<f64>),
        place: &JsonPath,
    ) -> Option<()> {
        let number = value.as_f64()?;
        let demand = match range {
            _ if is_whole && number.fract() != 0.0 => "a whole number".to_owned(),
            _ if range.contains(&number) => {
                if is_whole && !value.is_u64() {
                    *value = if number < 0.0 { json!(number as i64) } else { json!(number as u64) };
                }
                return Some(());
            }
            (Bound::Included(low), _) if number < low => format!("at least {}", plain(low)),
            (Bound::Excluded(low), _) if number <= low => format!("greater than {}", plain(low)),
            (_, Bound::Excluded(high)) => format!("less than {}", plain(high)),
            (_, Bound::Included(high)) => format!("at most {}", plain(high)),
            _ => unreachable!("every range has two ends"),
        };
        self.report.add(
            place,
            Diagnostic::error(format!(
                "{} is {}, but must be {demand}",
                place.to_name(),
                plain(number)
            )),
        );
        None
    }

    fn wrong_type(&mut self, value: &Value, rule: &Rule, place: &JsonPath) -> Option<()> {
        let found = match value {
            Value::Array(items) => format!("a list of {}", items.len()),
            Value::Object(_) => "an object".to_owned(),
            _ => shortened(&value.to_string()),
        };
        let hint = match (value, rule) {
            (Value::String(text), _) if text.trim().parse::<f64>().is_ok() => {
                Some("write the number without quotes")
            }
            (Value::String(text), _) if text.replace(',', ".").parse::<f64>().is_ok() => {
                Some("write the number with a decimal point, and without quotes")
            }
            (Value::Array(items), &Rule::List { most, .. })
                if items.len() > most && items.iter().all(Value::is_number) =>
            {
                Some("a decimal comma makes two numbers of one: write 0.5, not 0,5")
            }
            _ => None,
        };
        let wrong = Diagnostic::error(format!(
            "{} must be {}, not {found}",
            place.to_name(),
            rule.expectation()
        ));
        self.report.add(place, wrong.with_hint(with_example(hint.map(str::to_owned), place)));
        None
    }
}

fn plain(number: f64) -> String {
    if number != 0.0 && !(1e-6..1e12).contains(&number.abs()) {
        format!("{number:e}")
    } else {
        number.to_string()
    }
}

/// "a sphere", "an image texture" or "the camera", from a kind and the name of a rule.
fn in_words(kind: &str, rule: &str) -> String {
    let words = match (kind, rule) {
        ("", "Scene" | "Camera" | "Image" | "Sampler" | "Filter") => {
            return format!("the {}", rule.to_lowercase());
        }
        ("", "NormalMap") => "normal map".to_owned(),
        ("", _) => rule.to_lowercase(),
        (_, "Object") => kind.to_owned(),
        _ => format!("{kind} {}", rule.to_lowercase()),
    };
    format!("{} {words}", if words.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

/// A harmless replacement for an invalid entry, so that later entries keep their indices and
/// references to its name still resolve.
fn stand_in(rule: &str) -> Option<Value> {
    match rule {
        "Object" => Some(json!({"type": "group", "objects": []})),
        "Light" => Some(json!({"type": "ambient"})),
        "Texture" => Some(json!({"type": "checker"})),
        "Material" => Some(json!({})),
        _ => None,
    }
}
