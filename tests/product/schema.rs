//! The JSON Schema accepts what the reader accepts.

use crate::support::*;

/// Whether a value fits a part of the schema, by the rules of JSON Schema 2020-12.
fn fits(value: &Value, part: &Value, root: &Value) -> bool {
    let fits = |value: &Value, part: &Value| fits(value, part, root);
    let is_a = |sort: &Value| match (sort.as_str().unwrap(), value) {
        ("integer", _) => value.as_f64().is_some_and(|number| number.fract() == 0.0),
        ("null", Value::Null) | ("boolean", Value::Bool(_)) | ("number", Value::Number(_)) => true,
        ("string", Value::String(_)) | ("array", Value::Array(_)) => true,
        (sort, value) => sort == "object" && value.is_object(),
    };
    let (number, items, keys) = (value.as_f64(), value.as_array(), value.as_object());
    let length = items.map(|items| items.len() as f64);
    let holds = |(keyword, rule): (&String, &Value)| {
        let options = || rule.as_array().unwrap().iter();
        let limit = || rule.as_f64().unwrap();
        match keyword.as_str() {
            "$ref" => fits(value, root.pointer(&rule.as_str().unwrap()[1..]).unwrap()),
            "type" => rule.as_array().map_or_else(|| is_a(rule), |sorts| sorts.iter().any(is_a)),
            "const" => rule == value,
            "enum" => options().any(|option| option == value),
            "anyOf" => options().any(|option| fits(value, option)),
            "oneOf" => options().filter(|option| fits(value, option)).count() == 1,
            "minimum" => number.is_none_or(|number| number >= limit()),
            "maximum" => number.is_none_or(|number| number <= limit()),
            "exclusiveMinimum" => number.is_none_or(|number| number > limit()),
            "exclusiveMaximum" => number.is_none_or(|number| number < limit()),
            "minItems" => length.is_none_or(|length| length >= limit()),
            "maxItems" => length.is_none_or(|length| length <= limit()),
            "items" => items.into_iter().flatten().all(|item| fits(item, rule)),
            "required" => keys
                .is_none_or(|keys| options().all(|key| keys.contains_key(key.as_str().unwrap()))),
            "additionalProperties" => keys
                .into_iter()
                .flatten()
                .all(|(key, value)| fits(value, part["properties"].get(key).unwrap_or(rule))),
            "properties" | "$schema" | "$defs" | "title" | "description" | "default" => true,
            _ => panic!("this test does not know `{keyword}`"),
        }
    };
    part.as_object().map_or(part == true, |rules| rules.iter().all(holds))
}

#[test]
fn the_schema_and_the_reader_agree_on_null_and_on_ranges() {
    let scene = json!({
        "image": {"width": 8, "bits": 8, "tone": "filmic", "transparent": true},
        "camera": {"type": "perspective", "fov": 30, "focus": 2},
        "sampler": {"type": "sobol", "seed": 1}, "background": 0.5, "max_depth": 2,
        "lights": [{"type": "spot", "position": [0, 5, 0], "look_at": [0, 0, 0], "angle": 20}],
        "objects": [{"type": "spheres", "centers": [[0, 0, 0]], "radii": 1, "material": {
            "opacity": 0.5, "shininess": 3, "ior": 2, "priority": 1, "diffuse": {"type": "noise", "octaves": 2}}}],
    });
    let pointers = "/image /image/width /image/bits /image/tone /image/transparent /camera /camera/type \
        /camera/fov /camera/focus /sampler/type /sampler/seed /background /max_depth /lights /lights/0 \
        /lights/0/position /lights/0/position/1 /lights/0/angle /objects /objects/0/centers /objects/0/centers/0/2 \
        /objects/0/radii /objects/0/material /objects/0/material/opacity /objects/0/material/shininess \
        /objects/0/material/ior /objects/0/material/priority /objects/0/material/diffuse/octaves";
    let (schema, mut accepted) = (lancer::schema(), 0);
    for pointer in pointers.split_whitespace() {
        for value in json!([null, -1, 1, 2.5, 200, 1e30, -1e30]).as_array().unwrap() {
            let mut changed = scene.clone();
            *changed.pointer_mut(pointer).unwrap() = value.clone();
            let is_valid = fits(&changed, &schema, &schema);
            let is_read = Description::from_json(changed).build().is_ok();
            assert_eq!(is_valid, is_read, "{pointer} = {value}");
            accepted += usize::from(is_valid);
        }
    }
    assert!((40..100).contains(&accepted), "{accepted}");
}
