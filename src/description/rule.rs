//! The JSON Schema converted to a tree of rules, which is faster and simpler to validate against
//! than the schema's own JSON.

use super::schema::{derived, list};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::ops::Bound;
use std::sync::LazyLock;

pub(super) static RULES: LazyLock<Rules> = LazyLock::new(|| {
    let schema = derived().to_value();
    let named = schema["$defs"].as_object().into_iter().flatten();
    let named = named.map(|(name, part)| (name.clone(), Rule::of(part)));
    Rules {
        root: Rule::Named("Scene".to_owned()),
        animation: Rule::Named("Animation".to_owned()),
        named: named.chain([("Scene".to_owned(), Rule::of(&schema))]).collect(),
    }
});

pub(super) struct Rules {
    pub root: Rule,
    pub animation: Rule,
    pub named: FxHashMap<String, Rule>,
}

impl Rules {
    /// Whether the schema allows the value at `path` to be of integer type.
    pub fn is_whole(&self, path: &[String]) -> bool {
        self.root.leads_to_whole(path)
    }

    /// An object's `type` as a string that lasts, and so need not be copied for each object.
    pub fn object_type(&self, word: &Value) -> &str {
        let Rule::Kinds(kinds) = &self.named["Object"] else { return "" };
        kinds.iter().find(|(name, _)| word == name).map_or("", |(name, _)| name)
    }
}

pub(super) enum Rule {
    Named(String),
    Flag,
    Text,
    Number {
        is_whole: bool,
        low: Bound<f64>,
        high: Bound<f64>,
    },
    /// One of these words or numbers.
    Choice(Vec<Value>),
    List {
        item: Box<Rule>,
        least: usize,
        most: usize,
    },
    /// An object with keys of the user's choosing.
    Table(Box<Rule>),
    Record(Vec<Key>),
    /// An object whose `type` says which keys it has.
    Kinds(Vec<(String, Vec<Key>)>),
    /// Alternative rules, each for a different JSON type.
    Either(Vec<Rule>),
}

pub(super) struct Key {
    pub name: String,
    pub rule: Rule,
    pub is_required: bool,
    pub default: Option<Value>,
}

impl Rule {
    fn of(schema: &Value) -> Self {
        let (any_of, one_of) = (list(schema.get("anyOf")), list(schema.get("oneOf")));
        let number = |key: &str| schema[key].as_f64();
        let bound = |closed: &str, open: &str| {
            let closed = number(closed).map_or(Bound::Unbounded, Bound::Included);
            number(open).map_or(closed, Bound::Excluded)
        };
        if let Some(path) = schema["$ref"].as_str() {
            return Self::Named(path.trim_start_matches("#/$defs/").to_owned());
        }
        match schema["type"].as_str() {
            _ if any_of.len() == 1 => Self::of(&any_of[0]),
            _ if !any_of.is_empty() => Self::Either(any_of.iter().map(Self::of).collect()),
            _ if one_of.first().is_some_and(|option| option.get("const").is_some()) => {
                Self::Choice(one_of.iter().map(|option| option["const"].clone()).collect())
            }
            _ if !one_of.is_empty() => {
                let tag = |kind: &Value| {
                    kind["properties"]["type"]["const"].as_str().unwrap_or_default().to_owned()
                };
                Self::Kinds(one_of.iter().map(|kind| (tag(kind), keys(kind))).collect())
            }
            _ if schema.get("enum").is_some() => Self::Choice(list(schema.get("enum")).to_vec()),
            Some("boolean") => Self::Flag,
            Some(sort @ ("number" | "integer")) => Self::Number {
                is_whole: sort == "integer",
                low: bound("minimum", "exclusiveMinimum"),
                high: bound("maximum", "exclusiveMaximum"),
            },
            Some("array") => Self::List {
                item: Box::new(Self::of(&schema["items"])),
                least: number("minItems").map_or(0, |count| count as usize),
                most: number("maxItems").map_or(usize::MAX, |count| count as usize),
            },
            Some("object") if schema.get("properties").is_some() => Self::Record(keys(schema)),
            Some("object") => Self::Table(Box::new(Self::of(&schema["additionalProperties"]))),
            _ => Self::Text,
        }
    }

    /// In an object that has this rule and this `type`, the rule for the entries of the list or table
    /// under a key. It is `None` if the key cannot have a value like `container`.
    pub fn of_entries(&self, kind: &str, key: &str, container: &Value) -> Option<&Self> {
        let keys = match self {
            Self::Named(name) => return RULES.named[name].of_entries(kind, key, container),
            Self::Record(keys) => keys,
            Self::Kinds(kinds) => &kinds.iter().find(|(name, _)| name == kind)?.1,
            _ => return None,
        };
        let options = match &keys.iter().find(|own| own.name == key)?.rule {
            Self::Either(options) => options,
            only => std::slice::from_ref(only),
        };
        match options.iter().find(|option| option.is_about(container))? {
            Self::List { item, .. } | Self::Table(item) => Some(item),
            _ => None,
        }
    }

    fn leads_to_whole(&self, path: &[String]) -> bool {
        let by_key = |keys: &[Key]| {
            keys.iter().any(|key| key.name == path[0] && key.rule.leads_to_whole(&path[1..]))
        };
        match (self, path) {
            (Self::Named(name), _) => RULES.named[name].leads_to_whole(path),
            (Self::Either(rules), _) => rules.iter().any(|rule| rule.leads_to_whole(path)),
            (Self::Number { is_whole, .. }, []) => *is_whole,
            (Self::List { item: rule, .. } | Self::Table(rule), [_, rest @ ..]) => {
                rule.leads_to_whole(rest)
            }
            (Self::Record(keys), [_, ..]) => by_key(keys),
            (Self::Kinds(kinds), [_, ..]) => kinds.iter().any(|(_, keys)| by_key(keys)),
            _ => false,
        }
    }

    /// Whether a value has the JSON type that this rule expects. Its range and contents are not
    /// checked.
    pub fn is_about(&self, value: &Value) -> bool {
        match self {
            Self::Named(name) => RULES.named[name].is_about(value),
            Self::Either(rules) => rules.iter().any(|rule| rule.is_about(value)),
            Self::Flag => value.is_boolean(),
            Self::Text => value.is_string(),
            Self::Number { .. } => value.is_number(),
            Self::Choice(options) => {
                if options[0].is_string() {
                    value.is_string()
                } else {
                    value.is_number()
                }
            }
            Self::List { .. } => value.is_array(),
            Self::Table(_) | Self::Record(_) | Self::Kinds(_) => value.is_object(),
        }
    }

    /// What the rule expects, to finish the sentence "it must be …".
    pub fn expectation(&self) -> String {
        match self {
            Self::Named(name) => RULES.named[name].expectation(),
            Self::Either(rules) => {
                rules.iter().map(Self::expectation).collect::<Vec<_>>().join(" or ")
            }
            Self::Flag => "true or false".into(),
            Self::Text => "a string".into(),
            Self::Number { is_whole: true, .. } => "a whole number".into(),
            Self::Number { .. } => "a number".into(),
            Self::Choice(options) => format!(
                "one of {}",
                options.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
            ),
            Self::List { least, most, .. } if least == most => format!("a list of {least}"),
            Self::List { least: 0, .. } => "a list".into(),
            Self::List { least, most: usize::MAX, .. } => format!("a list of at least {least}"),
            Self::List { least, most, .. } => format!("a list of {least} to {most}"),
            Self::Table(_) | Self::Record(_) | Self::Kinds(_) => "an object in { }".into(),
        }
    }
}

fn keys(record: &Value) -> Vec<Key> {
    let key = |(name, schema): (&String, &Value)| Key {
        name: name.clone(),
        rule: Rule::of(schema),
        is_required: list(record.get("required")).iter().any(|required| required == name),
        default: schema.get("default").cloned(),
    };
    record["properties"].as_object().into_iter().flatten().map(key).collect()
}
