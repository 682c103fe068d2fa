//! A scene as the two files that a student can choose between: lancer's own JSON, and lines of
//! words and numbers for languages that have no JSON parser at hand.

use super::{Camera, Material, Object, Paint, Rgb, Scene, Shape};
use crate::math::Vector64;
use serde_json::{Value, json};

/// A number for JSON, without a fraction if it is whole.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}

fn triple(vector: &Vector64) -> Value {
    vector.iter().copied().map(number).collect()
}

/// A line of the text file: a keyword, and then its numbers.
fn line<'a>(keyword: &str, numbers: impl IntoIterator<Item = &'a f64>) -> String {
    numbers.into_iter().fold(keyword.to_owned(), |line, value| format!("{line} {}", value + 0.0))
        + "\n"
}

impl Scene {
    pub(in crate::course) fn to_json(&self) -> Value {
        let Camera { position, look_at, up, fov } = &self.camera;
        let lights = self.lights.iter().map(|light| {
            json!({"type": "point", "position": triple(&light.position), "color": triple(&light.color)})
        });
        let ambient = json!({"type": "ambient", "color": triple(&self.ambient)});
        let materials = self.materials.iter().map(|own| (own.name.to_owned(), material_json(own)));
        let sampler = if self.samples > 1 { "jittered" } else { "regular" };
        json!({
            "image": {"width": self.size[0], "height": self.size[1]},
            "sampler": {"type": sampler, "samples": self.samples},
            "filter": {"type": "box"},
            "max_depth": self.max_depth,
            "camera": {"position": triple(position), "look_at": triple(look_at), "up": triple(up), "fov": number(*fov)},
            "background": {"type": "gradient", "colors": self.sky.each_ref().map(triple)},
            "lights": Value::from_iter([ambient].into_iter().chain(lights)),
            "materials": Value::Object(materials.collect()),
            "objects": Value::from_iter(self.objects.iter().map(|object| self.object_json(object))),
        })
    }

    /// The JSON with one line for each setting, light, material and object.
    pub(in crate::course) fn to_json_text(&self) -> String {
        // No name in these scenes has a comma or a colon in it.
        let flat = |value: &Value| value.to_string().replace(',', ", ").replace(':', ": ");
        let keyed = |(key, value): (&String, &Value)| format!("\"{key}\": {}", flat(value));
        let block = |entries: Vec<String>| format!("\n    {}\n  ", entries.join(",\n    "));
        let entry = |(key, value): (&String, &Value)| match value {
            Value::Array(list) => {
                format!("\"{key}\": [{}]", block(list.iter().map(flat).collect()))
            }
            Value::Object(named) if key == "materials" => {
                format!("\"{key}\": {{{}}}", block(named.iter().map(keyed).collect()))
            }
            _ => keyed((key, value)),
        };
        let json = self.to_json();
        let entries = Vec::from_iter(json.as_object().into_iter().flatten().map(entry));
        format!("{{\n  {}\n}}\n", entries.join(",\n  "))
    }

    fn object_json(&self, Object { shape, material }: &Object) -> Value {
        let mut object = match shape {
            Shape::Floor => json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0]}),
            Shape::Sphere { center, radius } => {
                json!({"type": "sphere", "center": triple(center), "radius": number(*radius)})
            }
            Shape::Triangle { vertices, colors, uvs } => {
                let mut own =
                    json!({"type": "triangle", "vertices": vertices.each_ref().map(triple)});
                if let Some(colors) = colors {
                    own["colors"] = json!(colors.each_ref().map(triple));
                }
                if let Some(uvs) = uvs {
                    own["uvs"] = json!(uvs.map(|uv| uv.map(number)));
                }
                own
            }
        };
        object["material"] = json!(self.materials[*material].name);
        if !self.has_shadows {
            object["casts_shadow"] = json!(false);
        }
        object
    }

    pub(in crate::course) fn to_text(&self) -> String {
        let ([width, height], Camera { position, look_at, up, fov }) = (self.size, &self.camera);
        let mut text = format!(
            "image {width} {height}\nsamples {}\nmax_depth {}\nshadows {}\n",
            self.samples,
            self.max_depth,
            u8::from(self.has_shadows)
        );
        text += &line("camera", [position, look_at, up].into_iter().flatten().chain([fov]));
        text += &line("background", self.sky.iter().flatten());
        text += &line("ambient", &self.ambient);
        for light in &self.lights {
            text += &line("light", light.position.iter().chain(&light.color));
        }
        // Each object has the material that was given last before it.
        let mut current = None;
        for Object { shape, material } in &self.objects {
            if current.replace(material) != Some(material) {
                text += &material_text(&self.materials[*material]);
            }
            text += &shape_text(shape);
        }
        text
    }
}

fn material_json(material: &Material) -> Value {
    let mut json = json!({"diffuse": match &material.diffuse {
        Paint::Plain(color) => triple(color),
        Paint::Checker(colors) => json!({"type": "checker", "colors": colors.each_ref().map(triple)}),
        Paint::Image(texels) => json!({"type": "image", "file": texels.file}),
    }});
    if material.specular != Rgb::zeros() {
        json["specular"] = triple(&material.specular);
        json["shininess"] = number(material.shininess);
        json["model"] = json!(material.model);
    }
    if material.reflect != Rgb::zeros() {
        json["reflect"] = triple(&material.reflect);
    }
    if material.transmit != Rgb::zeros() {
        json["transmit"] = triple(&material.transmit);
        json["ior"] = number(material.ior);
    }
    json
}

fn material_text(material: &Material) -> String {
    let mut text = format!("material {}\n", material.name);
    text += &match &material.diffuse {
        Paint::Plain(color) => line("diffuse", color),
        Paint::Checker(colors) => line("checker", colors.iter().flatten()),
        Paint::Image(texels) => format!("texture {}\n", texels.file),
    };
    if material.specular != Rgb::zeros() {
        let model = json!(material.model);
        let numbers = material.specular.iter().chain([&material.shininess]);
        text += &line(model.as_str().unwrap_or_default(), numbers);
    }
    if material.reflect != Rgb::zeros() {
        text += &line("reflect", &material.reflect);
    }
    if material.transmit != Rgb::zeros() {
        text += &line("transmit", material.transmit.iter().chain([&material.ior]));
    }
    text
}

fn shape_text(shape: &Shape) -> String {
    match shape {
        Shape::Floor => "floor\n".to_owned(),
        Shape::Sphere { center, radius } => line("sphere", center.iter().chain([radius])),
        Shape::Triangle { vertices, colors, uvs } => {
            let colors = colors.iter().map(|colors| line("colors", colors.iter().flatten()));
            let uvs = uvs.iter().map(|uvs| line("uvs", uvs.iter().flatten()));
            [line("triangle", vertices.iter().flatten())]
                .into_iter()
                .chain(colors)
                .chain(uvs)
                .collect()
        }
    }
}
