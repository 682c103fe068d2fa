//! Parses the text of a scene file: JSON, with comments and trailing commas allowed. The text is
//! kept alongside the values, so that a diagnostic can show the line on which a value is written.

use crate::error::{Diagnostic, shortened};
use crate::limits;
use jsonc_parser::ast::{ObjectProp, Value as Node};
use jsonc_parser::common::Ranged;
use jsonc_parser::{ParseOptions, parse_to_ast};
use serde_json::{Map, Number, Value};
use std::ops::Range;

const DECIMAL_COMMA: &str = "a decimal comma ends the number: write 0.5, not 0,5";

pub(super) fn parse(text: &str) -> Result<Value, Diagnostic> {
    convert(&tree(text)?, text, 0)
}

/// Parses the text into a syntax tree, in which each value records its byte range.
pub(super) fn tree(text: &str) -> Result<Node<'_>, Diagnostic> {
    let options = ParseOptions {
        allow_comments: true,
        allow_trailing_commas: true,
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        allow_hexadecimal_numbers: false,
        allow_unary_plus_numbers: true,
        allow_bare_decimal_point_numbers: true,
        allow_non_finite_numbers: false,
        allow_extended_string_escapes: false,
    };
    let parsed = parse_to_ast(text, &Default::default(), &options).map_err(|error| {
        let Range { start, end } = span(&error.range());
        let message =
            format!("this is not valid JSON: {}", error.kind().to_string().to_lowercase());
        Diagnostic::error(message)
            .at(text.as_bytes(), start..end)
            .with_hint(syntax_hint(text.as_bytes(), start..end).map(str::to_owned))
    })?;
    parsed.value.ok_or_else(|| {
        Diagnostic::error("the file is empty").hint(r#"the least scene is {"objects": []}"#)
    })
}

fn syntax_hint(text: &[u8], Range { start, end }: Range<usize>) -> Option<&'static str> {
    let (before, from) = text.split_at(start.min(text.len()));
    let marked = &from[..(end - start + 2).min(from.len())];
    match (before, from) {
        ([.., b'0'..=b'9', b','], [b'0'..=b'9', ..]) => Some(DECIMAL_COMMA),
        (_, [b'\'', ..] | [0xe2, 0x80, 0x98..=0x9e, ..]) => {
            Some("strings take straight double quotes")
        }
        _ if marked.contains(&b'\\') => Some(r"in a file name write / or \\, not \"),
        _ => None,
    }
}

fn span(node: &impl Ranged) -> Range<usize> {
    node.start()..node.end()
}

fn convert(node: &Node, text: &str, depth: usize) -> Result<Value, Diagnostic> {
    let error = |message: String, span| Diagnostic::error(message).at(text.as_bytes(), span);
    if depth > limits::JSON_NESTING {
        return Err(error(
            format!("brackets are nested more than {} deep", limits::JSON_NESTING),
            span(node),
        ));
    }
    Ok(match node {
        Node::NullKeyword(_) => Value::Null,
        Node::BooleanLit(flag) => flag.value.into(),
        Node::StringLit(string) => string.value.as_ref().into(),
        Node::NumberLit(number) => {
            let whole = number.value.parse::<u64>().ok().map(Number::from);
            let read = whole.or_else(|| Number::from_f64(number.value.parse().ok()?));
            read.ok_or_else(|| {
                error(format!("the number {} is too large", shortened(number.value)), span(node))
            })?
            .into()
        }
        Node::Array(array) => array
            .elements
            .iter()
            .map(|item| convert(item, text, depth + 1))
            .collect::<Result<_, _>>()?,
        Node::Object(object) => {
            let mut map = Map::new();
            for ObjectProp { name, value, .. } in &object.properties {
                if map.insert(name.as_str().to_owned(), convert(value, text, depth + 1)?).is_some()
                {
                    return Err(error(
                        format!("the key `{}` appears twice", shortened(name.as_str())),
                        span(name),
                    )
                    .hint("remove one of them"));
                }
            }
            map.into()
        }
    })
}

/// Finds the byte range of the value at `path`, or of its key if `wants_key` is set. If the value
/// is not in the text, returns the range of its nearest ancestor that is.
pub(super) fn locate(root: &Node, path: &[String], wants_key: bool) -> Range<usize> {
    let (mut node, mut key) = (root, None);
    for step in path {
        (node, key) = match node {
            Node::Object(object) => match object.get(step) {
                Some(property) => (&property.value, Some(span(&property.name))),
                None => return span(node),
            },
            Node::Array(array) => {
                match step.parse().ok().and_then(|index: usize| array.elements.get(index)) {
                    Some(item) => (item, None),
                    None => return span(node),
                }
            }
            _ => break,
        };
    }
    key.filter(|_| wants_key).unwrap_or_else(|| span(node))
}
