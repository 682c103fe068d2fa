//! The scene format's JSON Schema, derived from its types.

use super::format::SceneFile;
use crate::limits;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{Schema, generate::SchemaSettings};
use serde_json::{Map, Value, json};

/// The JSON Schema of the scene format, for editors and validators.
pub fn schema() -> Value {
    let mut schema = derived();
    RecursiveTransform(allow_null).transform(&mut schema);
    let mut schema = schema.to_value();
    // Only a fisheye can see 180° or more. The reader checks that itself, and gives a hint.
    schema["$defs"]["Camera"]["anyOf"] = json!([
        {"properties": {"fov": {"exclusiveMaximum": 180}}, "additionalProperties": true},
        {"properties": {"type": {"const": "fisheye"}}, "required": ["type"], "additionalProperties": true},
    ]);
    schema
}

/// The schema of the values themselves. It does not say that `null` may stand for a missing key.
pub(super) fn derived() -> Schema {
    let settings = SchemaSettings::draft2020_12().with_transform(RecursiveTransform(tidy));
    settings.into_generator().into_root_schema_for::<SceneFile>()
}

/// Lets each key of an object that is not required be `null`.
fn allow_null(object: &mut Schema) {
    let required = list(object.get("required")).to_vec();
    let keys = object.get_mut("properties").and_then(Value::as_object_mut).into_iter().flatten();
    for (_, key) in keys.filter(|(name, _)| !required.iter().any(|required| required == *name)) {
        let Some(key) = key.as_object_mut() else { continue };
        if let Some(reference) = key.shift_remove("$ref") {
            key.insert("anyOf".into(), json!([{"$ref": reference}]));
        }
        for (keyword, value) in key {
            match (keyword.as_str(), value) {
                ("type", sort) => *sort = json!([sort, "null"]),
                ("enum", Value::Array(options)) => options.push(Value::Null),
                ("anyOf" | "oneOf", Value::Array(options)) => options.push(json!({"type": "null"})),
                _ => {}
            }
        }
    }
}

/// Adjusts one subschema of the derived schema, so that it describes the format exactly and in a
/// form that simple tools understand. It is called on a schema before the schemas nested in it.
fn tidy(schema: &mut Schema) {
    let Some(schema) = schema.as_object_mut() else { return };
    schema.shift_remove("format");
    drop_null(schema);
    bound_number(schema);
    share_common_keys(schema);
    let Some(properties) = schema.get("properties").and_then(Value::as_object) else { return };
    let has_default =
        |key: &Value| key.as_str().is_some_and(|key| properties[key].get("default").is_some());
    let required: Vec<Value> =
        list(schema.get("required")).iter().filter(|key| !has_default(key)).cloned().collect();
    schema.insert("required".into(), required.into());
    schema.insert("additionalProperties".into(), false.into());
}

/// Gives a number the limits that hold for all numbers, where it has none of its own.
fn bound_number(schema: &mut Map<String, Value>) {
    let greatest = match schema.get("type").and_then(Value::as_str) {
        Some("number") => json!(limits::NUMBER),
        Some("integer") => json!(u64::MAX),
        _ => return,
    };
    let ends = [
        ("minimum", "exclusiveMinimum", json!(-limits::NUMBER)),
        ("maximum", "exclusiveMaximum", greatest),
    ];
    for (closed, open, limit) in ends {
        if !schema.contains_key(open) {
            schema.entry(closed).or_insert(limit);
        }
    }
}

/// Removes `null` from the types of a key that is an `Option`, so that all optional keys are alike.
fn drop_null(schema: &mut Map<String, Value>) {
    if let Some(Value::Array(types)) = schema.get("type") {
        schema.insert("type".into(), types[0].clone());
    }
    if let Some(Value::Array(options)) = schema.get_mut("anyOf") {
        options.retain(|option| option["type"] != "null");
    }
}

/// Copies the keys that all variants of a `oneOf` have in common into each variant. Each variant
/// then lists all its keys, and can refuse any other with `additionalProperties: false`.
fn share_common_keys(schema: &mut Map<String, Value>) {
    if !schema.contains_key("oneOf") || !schema.contains_key("properties") {
        return;
    }
    let (Some(Value::Object(common)), required) =
        (schema.shift_remove("properties"), schema.shift_remove("required"))
    else {
        return;
    };
    for kind in schema["oneOf"].as_array_mut().into_iter().flatten() {
        kind["required"] = json!([list(kind.get("required")), list(required.as_ref())].concat());
        if let Some(own) = kind["properties"].as_object_mut() {
            own.extend(common.clone());
        }
    }
}

pub(super) fn list(value: Option<&Value>) -> &[Value] {
    value.and_then(Value::as_array).map_or(&[], Vec::as_slice)
}
