//! glTF, against the rules of its specification.

use crate::models::mesh;
use crate::support::*;
use base64::Engine;

/// A document whose one mesh is a square, until a test changes it.
#[derive(Clone)]
pub struct Gltf {
    pub json: Value,
    pub data: Vec<u8>,
}

pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

impl Gltf {
    pub fn square() -> Self {
        let json = json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "accessors": [], "bufferViews": [],
            "meshes": [{"primitives": [{"attributes": {}, "mode": 6, "material": 0}]}],
            "materials": [{"name": "paint", "extensions": {"KHR_materials_unlit": {}}}],
        });
        let mut square = Self { json, data: Vec::new() };
        square.attribute(
            "POSITION",
            "VEC3",
            &[-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0],
        );
        square.attribute("TEXCOORD_0", "VEC2", &[0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
        square
    }

    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        self.data.extend(bytes);
        self.push("bufferViews", json!({"buffer": 0, "byteOffset": self.data.len() - bytes.len(), "byteLength": bytes.len()}))
    }

    pub fn accessor(&mut self, bytes: &[u8], keys: Value) -> usize {
        let view = self.view(bytes);
        self.push(
            "accessors",
            with(json!({"bufferView": view, "componentType": 5126, "count": 4}), keys),
        )
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn attribute(&mut self, name: &str, kind: &str, values: &[f32]) {
        self.primitive()["attributes"][name] =
            self.accessor(&floats(values), json!({"type": kind})).into();
    }

    /// Gives texture 0 an image of 2 x 2: red and green above, blue and half-transparent white below.
    pub fn textured(mut self, sampler: Value) -> Self {
        let texels = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 102];
        let mut png = std::io::Cursor::new(Vec::new());
        image::RgbaImage::from_raw(2, 2, texels.into())
            .unwrap()
            .write_to(&mut png, image::ImageFormat::Png)
            .unwrap();
        let view = self.view(png.get_ref());
        let sampler = with(json!({"magFilter": 9728}), sampler);
        self.json = with(
            self.json,
            json!({"images": [{"bufferView": view}], "samplers": [sampler], "textures": [{"source": 0, "sampler": 0}]}),
        );
        self.json["materials"][0]["pbrMetallicRoughness"] =
            json!({"baseColorTexture": {"index": 0}});
        self
    }

    pub fn set(mut self, pointer: &str, value: Value) -> Self {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        self.json.pointer_mut(parent).unwrap()[key] = value;
        self
    }

    pub fn embedded(&self) -> String {
        let uri = format!(
            "data:application/octet-stream;base64,{}",
            base64::engine::general_purpose::STANDARD.encode(&self.data)
        );
        with(self.json.clone(), json!({"buffers": [{"uri": uri}]})).to_string()
    }

    pub fn binary(&self) -> Vec<u8> {
        let json = with(self.json.clone(), json!({"buffers": [{}]})).to_string();
        let word = |value: usize| (value as u32).to_le_bytes();
        let length = 28 + json.len() + self.data.len();
        [
            b"glTF",
            &word(2)[..],
            &word(length),
            &word(json.len()),
            b"JSON",
            json.as_bytes(),
            &word(self.data.len()),
            b"BIN\0",
            &self.data,
        ]
        .concat()
    }

    pub fn seen(&self, x: f64, y: f64, keys: Value) -> [f32; 3] {
        color_at(x, y, with(mesh(Folder::new().write("m.glb", self.binary())), keys))
    }

    pub fn at(&self, x: f64, y: f64) -> [f32; 3] {
        self.seen(x, y, json!({}))
    }

    pub fn load(&self) -> Result<Description, lancer::Error> {
        Description::load(Folder::new().write("m.glb", self.binary()))
    }

    pub fn bounds(&self) -> [f32; 6] {
        let bounds = self.load().unwrap().build().unwrap().summary().bounds.unwrap();
        std::array::from_fn(|i| bounds[i / 3][i % 3] as f32)
    }
}

pub const RED: [f32; 3] = [1.0, 0.0, 0.0];
pub const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
pub const BLUE: [f32; 3] = [0.0, 0.0, 1.0];

#[test]
fn all_three_containers_show_the_same_picture() {
    let (folder, model) = (Folder::new(), Gltf::square().textured(json!({})));
    folder.write("my data.bin", &model.data);
    let separate =
        with(model.json.clone(), json!({"buffers": [{"uri": "my%20data.bin"}]})).to_string();
    for file in [
        folder.write("a.glb", model.binary()),
        folder.write("b.gltf", model.embedded()),
        folder.write("c.GLTF", format!("\u{feff}{separate}")),
    ] {
        assert_eq!(
            [(-0.5, 0.5), (0.5, 0.5), (-0.5, -0.5)].map(|(x, y)| color_at(
                x,
                y,
                mesh(file.clone())
            )),
            [RED, GREEN, BLUE]
        );
    }
}

#[test]
fn lists_strips_and_every_index_type_face_the_front() {
    for (mode, indices) in
        [(4, vec![0u32, 1, 2, 0, 2, 3]), (5, vec![0, 1, 3, 2]), (6, vec![1, 2, 3, 0])]
    {
        for (component, size) in [(5121, 1), (5123, 2), (5125, 4)] {
            let mut model = Gltf::square();
            let bytes: Vec<u8> = indices
                .iter()
                .flat_map(|index| index.to_le_bytes().into_iter().take(size))
                .collect();
            model.primitive()["indices"] = model
                .accessor(
                    &bytes,
                    json!({"type": "SCALAR", "componentType": component, "count": indices.len()}),
                )
                .into();
            model.primitive()["mode"] = mode.into();
            assert_eq!([model.at(-0.9, 0.1), model.at(0.9, -0.1)], [[1.0; 3]; 2], "mode {mode}");
        }
    }
}

#[test]
fn strided_normalised_and_sparse_accessors() {
    let mut model = Gltf::square();
    let interleaved = [9, 9, 255, 51, 0, 9].repeat(4);
    let colors = model.accessor(
        &interleaved,
        json!({"type": "VEC3", "componentType": 5121, "normalized": true, "byteOffset": 2}),
    );
    model.json["bufferViews"][colors]["byteStride"] = 6.into();
    model.primitive()["attributes"]["COLOR_0"] = colors.into();
    assert_near(model.at(0.0, 0.1), [1.0, 0.2, 0.0], 1e-6);

    let (indices, values) = (model.view(&[2]), model.view(&floats(&[7.0, 8.0, 0.0])));
    model.json["accessors"][0]["sparse"] = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    assert_eq!(model.bounds(), [-1.0, -1.0, 0.0, 7.0, 8.0, 0.0]);
}

#[test]
fn nodes_compose_and_share_their_mesh() {
    let half = 0.5f64.sqrt();
    let nodes = json!([
        {"children": [1, 2], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1]},
        {"mesh": 0, "scale": [3, 1, 1], "rotation": [0, 0, half, half], "translation": [0, 0, 5]},
        {"mesh": 0},
        {"mesh": 0, "translation": [99, 0, 0]},
    ]);
    let model = Gltf::square().set("/nodes", nodes);
    assert_near(model.bounds(), [9.0, -3.0, 0.0, 11.0, 3.0, 5.0], 1e-6);
    assert_eq!(model.load().unwrap().build().unwrap().summary().triangles, 4);
}

#[test]
fn morph_weights_and_skins_pose_the_mesh() {
    let mut model = Gltf::square();
    let lift = model.accessor(&floats(&[0.0, 0.0, 4.0].repeat(4)), json!({"type": "VEC3"}));
    model.primitive()["targets"] = json!([{"POSITION": lift}]);
    let mut model = model.set("/meshes/0/weights", json!([0.5]));
    assert_eq!(model.bounds(), [-1.0, -1.0, 2.0, 1.0, 1.0, 2.0]);

    model.attribute("JOINTS_0", "VEC4", &[0.0, 1.0, 0.0, 0.0].repeat(4));
    model.attribute("WEIGHTS_0", "VEC4", &[0.75, 0.25, 0.0, 0.0].repeat(4));
    let nodes =
        json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]}, {}, {"translation": [0, 8, 0]}]);
    let model = model
        .set("/nodes", nodes)
        .set("/skins", json!([{"joints": [1, 2]}]))
        .set("/scenes/0/nodes", json!([0, 1, 2]));
    assert_eq!(model.bounds(), [-1.0, 1.0, 2.0, 1.0, 3.0, 2.0]);
}

#[test]
fn samplers_transforms_and_coordinate_sets() {
    let texture = "/materials/0/pbrMetallicRoughness/baseColorTexture";
    let moved = |sampler, transform| {
        Gltf::square()
            .textured(sampler)
            .set(texture, json!({"index": 0, "extensions": {"KHR_texture_transform": transform}}))
    };
    // The ray meets (0.25, 0.25), which is red.
    assert_eq!(moved(json!({}), json!({"offset": [0, 0.5]})).at(-0.5, 0.5), BLUE);
    assert_eq!(moved(json!({}), json!({"offset": [1, 0]})).at(-0.5, 0.5), RED);
    assert_eq!(moved(json!({"wrapS": 33648}), json!({"offset": [1, 0]})).at(-0.5, 0.5), GREEN);
    assert_eq!(moved(json!({"wrapS": 33071}), json!({"scale": [9, 1]})).at(-0.5, 0.5), GREEN);
    assert_eq!(
        moved(json!({}), json!({"rotation": std::f64::consts::FRAC_PI_2})).at(-0.5, 0.5),
        BLUE
    );
    let mut second_set =
        Gltf::square().textured(json!({})).set(texture, json!({"index": 0, "texCoord": 1}));
    second_set.attribute("TEXCOORD_1", "VEC2", &[0.75, 0.25].repeat(4));
    assert_eq!(second_set.at(-0.5, 0.5), GREEN);
}

#[test]
fn alpha_modes_and_sidedness() {
    let with_mode =
        |mode| Gltf::square().textured(json!({})).set("/materials/0/alphaMode", json!(mode));
    assert_near(
        ["OPAQUE", "BLEND", "MASK"].map(|mode| with_mode(mode).at(0.5, -0.5)[0]),
        [1.0, 0.4, 0.0],
        1e-5,
    );
    assert_grey(with_mode("MASK").set("/materials/0/alphaCutoff", json!(0.3)).at(0.5, -0.5), 1.0);

    let turned = Gltf::square()
        .set("/nodes/0/rotation", json!([0, 1, 0, 0]))
        .set("/nodes/0/translation", json!([0, 0, 1]));
    let folder = Folder::new();
    let over_a_card = json!({"objects": [{"type": "mesh", "file": folder.write("m.glb", turned.binary())}, card(json!({}))]});
    assert_grey(color(over_a_card), 0.8);
    assert_grey(turned.set("/materials/0/doubleSided", json!(true)).at(0.0, 0.1), 1.0);
    assert_grey(Gltf::square().set("/nodes/0/scale", json!([-1, 1, 1])).at(0.0, 0.1), 1.0);
}

#[test]
fn a_cutoff_of_1_leaves_no_holes_among_solid_texels() {
    let mut square = Gltf::square()
        .textured(json!({"magFilter": 9729, "wrapS": 33071, "wrapT": 33071}))
        .set("/materials/0/alphaMode", json!("MASK"))
        .set("/materials/0/alphaCutoff", json!(1));
    // The square shows only the image's upper row, which is solid.
    square.attribute("TEXCOORD_0", "VEC2", &[0.0, 0.2, 1.0, 0.2, 1.0, 0.0, 0.0, 0.0]);
    let folder = Folder::new();
    let scene = head_on(64, mesh(folder.write("m.glb", square.binary())));
    let scene = Description::load(folder.write("s.json", scene.to_string())).unwrap();
    let rays = Renderer::new(&scene.build().unwrap()).render().unwrap().stats.rays;
    assert!(rays.eye_hits > 500);
    assert_eq!(rays.continued, 0);
}

#[test]
fn metal_emission_transmission_and_volume() {
    let (dark, sky) = (json!({"lights": []}), json!({"lights": [], "background": 1}));
    let lamp = json!({"emissiveFactor": [1, 0.5, 0], "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}}});
    assert_eq!(made_of(lamp).seen(0.0, 0.1, dark), [4.0, 2.0, 0.0]);
    let gold = json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 0.7, 0.3, 1], "roughnessFactor": 0}});
    assert_near(made_of(gold).seen(0.0, 0.1, sky.clone()), [1.0, 0.7, 0.3], 1e-5);

    let glass = |extensions| {
        let extensions =
            with(json!({"KHR_materials_transmission": {"transmissionFactor": 0.5}}), extensions);
        made_of(json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "extensions": extensions}))
    };
    assert_grey(glass(json!({})).seen(0.0, 0.1, sky), 0.5);
    // An index of 3 reflects a quarter; what lies 2 deep keeps the attenuation colour twice.
    let volume =
        json!({"thicknessFactor": 1, "attenuationDistance": 1, "attenuationColor": [1, 0.5, 0.1]});
    let (folder, block) = (
        Folder::new(),
        glass(json!({"KHR_materials_volume": volume, "KHR_materials_ior": {"ior": 3}})),
    );
    let lamp = with(card(glow(json!(1))), json!({"transform": [{"translate": [0, 0, -2]}]}));
    let objects = json!([{"type": "mesh", "file": folder.write("m.glb", block.binary())}, lamp]);
    assert_near(
        color_at(0.0, 0.1, json!({"objects": objects, "lights": []})),
        [0.375, 0.375 * 0.25, 0.375 * 0.01],
        1e-4,
    );
}

#[test]
fn the_files_camera_and_lights_become_the_scenes() {
    let nodes = json!([{"mesh": 0}, {"camera": 0, "translation": [0, 0, 3]}, {"translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}}]);
    let lights = json!({"KHR_lights_punctual": {"lights": [{"type": "spot", "intensity": 900, "spot": {"outerConeAngle": 0.5}}]}});
    let cameras = json!([{"type": "perspective", "perspective": {"yfov": 1, "aspectRatio": 2}}]);
    let model = Gltf::square()
        .set("/nodes", nodes)
        .set("/scenes/0/nodes", json!([0, 1, 2]))
        .set("/extensions", lights)
        .set("/cameras", cameras);
    let description = model.load().unwrap();
    let number = |path| description.get(path).unwrap().as_f64().unwrap() as f32;
    assert_near(
        [
            "camera.fov",
            "camera.position.2",
            "image.width",
            "lights.0.angle",
            "lights.0.direction.2",
        ]
        .map(number),
        [57.296, 3.0, 1200.0, 28.648, -1.0],
        1e-3,
    );
    // The studio's light joins the file's.
    assert_eq!(description.build().unwrap().summary().lights, 2);
}

#[test]
fn damaged_and_unsupported_files_are_refused_by_name() {
    let cases = [
        (
            "/extensionsRequired",
            json!(["VENDOR_other_compression"]),
            "requires VENDOR_other_compression",
        ),
        ("/asset/version", json!("1.0"), "not glTF 2.0"),
        ("/nodes/0/children", json!([0]), "its own ancestor"),
        ("/nodes/0/mesh", json!(5), "meshes[5]"),
        ("/nodes/0/mesh", json!("x"), "not valid glTF"),
        ("/accessors/0/count", json!(4_000_000_000u64), "accessors[0] counts 4000000000"),
        ("/accessors/1/count", json!(3), "3 elements for 4 vertices"),
        ("/bufferViews/0/byteLength", json!(9999), "past the end"),
    ];
    for (pointer, value, cause) in cases {
        assert_says(&refusal(Gltf::square().set(pointer, value).load()), &[cause, "m.glb"]);
    }
    let lacking = Gltf::square().textured(json!({})).set("/images", json!([{"uri": "gone.png"}]));
    assert_says(&warnings(&lacking.load().unwrap().build().unwrap()), &["gone.png"]);
    assert_grey(lacking.at(0.5, 0.5), 1.0);
}

#[test]
fn a_table_is_seen_through_the_glass_that_stands_on_it() {
    let extensions = json!({"KHR_materials_transmission": {"transmissionFactor": 1}, "KHR_materials_volume": {"thicknessFactor": 1}});
    let (sin, cos) = 10f64.to_radians().sin_cos();
    for children in [[1, 2, 3], [3, 2, 1]] {
        let mut model = Gltf::square();
        model.push(
            "materials",
            json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "extensions": extensions}),
        );
        let face = with(model.primitive().clone(), json!({"material": 1}));
        model.push("meshes", json!({"primitives": [face]}));
        // The table, and the top and the bottom of the glass, all tilted by 20°.
        model.json["nodes"] = json!([
            {"children": children, "rotation": [0.6 * sin, 0.8 * sin, 0, cos]},
            {"mesh": 0, "scale": [7, 7, 7]},
            {"mesh": 1, "translation": [0, 0, 0.5]},
            {"mesh": 1, "rotation": [1, 0, 0, 0]},
        ]);
        // The top reflects 4% at that angle.
        for x in [-0.3, 0.0, 0.1, 0.23] {
            assert_near(model.seen(x, 0.1, json!({"lights": []})), [0.96; 3], 1e-3);
        }
    }
}

fn made_of(material: Value) -> Gltf {
    Gltf::square().set("/materials", json!([material]))
}

/// The colour of a material that sees white in every direction, and no light.
fn under_a_white_sky(material: Value) -> [f32; 3] {
    made_of(material).seen(0.0, 0.1, json!({"lights": [], "background": 1}))
}

#[test]
fn a_smooth_dielectric_reflects_by_its_index_and_clear_glass_neither_gains_nor_loses_light() {
    let smooth = |extensions| {
        let pbr = json!({"metallicFactor": 0, "roughnessFactor": 0});
        under_a_white_sky(json!({"pbrMetallicRoughness": pbr, "extensions": extensions}))
    };
    for (ior, reflectance) in [(1.0, 0.0), (1.5, 0.04), (2.42, 0.1724)] {
        let opaque = json!({"KHR_materials_ior": {"ior": ior}});
        let thin =
            with(opaque.clone(), json!({"KHR_materials_transmission": {"transmissionFactor": 1}}));
        let solid = with(thin.clone(), json!({"KHR_materials_volume": {"thicknessFactor": 1}}));
        assert_near(
            [opaque, thin, solid].map(|extensions| smooth(extensions)[0]),
            [reflectance, 1.0, 1.0],
            1e-4,
        );
    }
}

#[test]
fn the_strength_of_an_occlusion_map_blends_it_with_white() {
    for strength in [0.0, 0.5, 1.0] {
        let material = json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "occlusionTexture": {"index": 0, "strength": strength}});
        let model = Gltf::square().textured(json!({})).set("/materials", json!([material]));
        let ambient = json!({"lights": [{"type": "ambient"}]});
        assert_grey(model.seen(0.5, 0.5, ambient.clone()), 1.0 - strength);
        assert_grey(model.seen(-0.5, 0.5, ambient), 1.0);
    }
}

#[test]
fn specular_and_glossiness_give_the_picture_of_the_same_metal_or_plastic() {
    let surround = json!({"background": 0.5, "lights": [{"type": "ambient", "intensity": 0.3}, {"type": "directional", "direction": [0.2, 0, -1]}]});
    let older = |keys| json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": keys}});
    let newer = |color, metallic, roughness| {
        let pbr = json!({"baseColorFactor": color, "metallicFactor": metallic, "roughnessFactor": roughness});
        made_of(json!({"pbrMetallicRoughness": pbr})).seen(0.5, -0.5, surround.clone())
    };
    let gold = older(
        json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.77, 0.34], "glossinessFactor": 0.4}),
    );
    assert_near(
        made_of(gold).seen(0.5, -0.5, surround.clone()),
        newer([1.0, 0.77, 0.34, 1.0], 1, 0.6),
        0.03,
    );
    // The texel there is white with an alpha of 0.4.
    let plastic = older(
        json!({"diffuseFactor": [1, 0.2, 0, 1], "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0.5,
        "specularGlossinessTexture": {"index": 0}}),
    );
    let mapped = Gltf::square().textured(json!({})).set("/materials", json!([plastic]));
    assert_near(
        mapped.seen(0.5, -0.5, surround.clone()),
        newer([1.0, 0.2, 0.0, 1.0], 0, 0.8),
        1e-4,
    );
}

#[test]
fn a_primitive_without_a_material_has_gltfs_default_unless_the_scene_gives_one() {
    let (empty, mut bare) = (made_of(json!({})), Gltf::square());
    bare.primitive().as_object_mut().unwrap().remove("material");
    assert_eq!(bare.at(0.0, 0.1), empty.at(0.0, 0.1));

    let folder = Folder::new();
    let turned = bare.set("/nodes/0/rotation", json!([0, 1, 0, 0]));
    let definitions =
        json!({"it": {"type": "mesh", "file": folder.write("m.glb", turned.binary())}});
    let painted = json!({"type": "instance", "of": "it", "material": {"diffuse": 0.3}, "transform": [{"translate": [3, 0, 0]}]});
    let scene = json!({"definitions": definitions, "objects": [{"type": "instance", "of": "it"}, painted], "background": BLUE});
    assert_eq!([0.0, 3.0].map(|x| color_at(x, 0.1, scene.clone())), [BLUE, [0.3; 3]]);
}

#[test]
fn whole_numbers_may_have_a_decimal_point() {
    let text = Gltf::square().set("/materials/0/name", json!("a \"4.0")).embedded();
    let text = text.replace(r#""count":4"#, r#""count":4.0"#).replace("5126", "5.126e3");
    let folder = Folder::new();
    let model = json!({"type": "mesh", "file": folder.write("m.gltf", &text), "materials": {"a \"4.0": {"diffuse": 0.3}}});
    assert_grey(color_at(0.0, 0.1, json!({"objects": [model]})), 0.3);
    let wrong = folder.write("m.gltf", text.replace(r#""mode":6"#, "\n\"mode\":6.5"));
    assert_says(&refusal(Description::load(wrong)), &["m.gltf:2:", "6.5"]);
}

#[test]
fn all_that_is_ignored_is_named_in_one_warning() {
    let model = Gltf::square()
        .set("/extensionsRequired", json!(["KHR_materials_anisotropy"]))
        .set(
            "/extensionsUsed",
            json!([
                "KHR_materials_anisotropy",
                "KHR_materials_unlit",
                "KHR_xmp_json_ld",
                "VENDOR_thing"
            ]),
        )
        .set("/materials/0/extensions/KHR_materials_iridescence", json!({}))
        .set("/animations", json!([{}]));
    let scene = model.load().unwrap().build().unwrap();
    assert_eq!(
        Vec::from_iter(scene.warnings().iter().map(lancer::Diagnostic::message)),
        [
            "the model is drawn without KHR_materials_anisotropy; KHR_materials_iridescence; VENDOR_thing; its animations"
        ]
    );
    assert_grey(model.at(0.0, 0.1), 1.0);
}

#[test]
fn a_skin_moves_a_mesh_as_a_node_with_its_joints_transform_does() {
    for scale in [[-1.0, 1.0, 1.0], [3.0, 1.0, 1.0], [1.0, -0.5, 2.0]] {
        let mut plain = made_of(json!({"pbrMetallicRoughness": {"metallicFactor": 0}}));
        plain.attribute("NORMAL", "VEC3", &[0.48, 0.36, 0.8].repeat(4));
        let mut skinned = plain.clone();
        // The only joint that counts is in the second set.
        skinned.attribute("JOINTS_0", "VEC4", &[0.0; 16]);
        skinned.attribute("WEIGHTS_0", "VEC4", &[0.0; 16]);
        skinned.attribute("JOINTS_1", "VEC4", &[1.0; 16]);
        skinned.attribute("WEIGHTS_1", "VEC4", &[0.25; 16]);
        let skinned = skinned
            .set("/nodes", json!([{"mesh": 0, "skin": 0}, {}, {"scale": scale}]))
            .set("/skins", json!([{"joints": [1, 2]}]))
            .set("/scenes/0/nodes", json!([0, 1, 2]));
        let plain = plain.set("/nodes/0/scale", json!(scale));
        assert_eq!(skinned.bounds(), plain.bounds());
        let lit = |model: &Gltf| model.seen(0.0, 0.1, json!({"lights": normal_lights()}));
        assert!(lit(&plain)[2] > 0.4);
        assert_near(lit(&skinned), lit(&plain), 1e-5);
    }
}
