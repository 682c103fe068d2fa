//! glTF's materials, drawn as physically based ones.

use crate::gltf::Gltf;
use crate::soft_light::environment;
use crate::support::*;

fn material(metallic: f32, roughness: f32, extensions: Value) -> Value {
    json!({"pbrMetallicRoughness": {"metallicFactor": metallic, "roughnessFactor": roughness}, "extensions": extensions})
}

fn black(roughness: f32, extensions: Value) -> Value {
    let mut black = material(0.0, roughness, extensions);
    black["pbrMetallicRoughness"]["baseColorFactor"] = json!([0, 0, 0, 1]);
    black
}

/// Cards in a row, whose materials between them have every layer and a texture for each.
pub fn model_with_every_layer() -> Gltf {
    let map = json!({"index": 0});
    let coat = json!({"clearcoatFactor": 1, "clearcoatTexture": map, "clearcoatRoughnessFactor": 0.3, "clearcoatRoughnessTexture": map, "clearcoatNormalTexture": {"index": 0, "scale": 0.1}});
    let sheen = json!({"sheenColorFactor": [0.9, 0.5, 0.2], "sheenColorTexture": map, "sheenRoughnessFactor": 0.7, "sheenRoughnessTexture": map});
    let specular = json!({"specularFactor": 0.8, "specularTexture": map, "specularColorFactor": [9, 3, 1], "specularColorTexture": map});
    let clear = json!({"transmissionFactor": 0.9, "transmissionTexture": map});
    let maps =
        json!({"baseColorTexture": map, "metallicRoughnessTexture": map, "roughnessFactor": 0.6});
    let materials = [
        json!({"pbrMetallicRoughness": maps, "normalTexture": {"index": 0, "scale": 0.2}, "extensions": {"KHR_materials_clearcoat": coat}}),
        material(
            0.0,
            0.8,
            json!({"KHR_materials_sheen": sheen, "KHR_materials_specular": specular}),
        ),
        material(
            0.2,
            0.3,
            json!({"KHR_materials_transmission": clear, "KHR_materials_clearcoat": {"clearcoatFactor": 0.7}}),
        ),
        material(
            0.0,
            0.2,
            json!({"KHR_materials_transmission": clear, "KHR_materials_volume": {"thicknessFactor": 1}}),
        ),
        json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": {"glossinessFactor": 0.7, "specularGlossinessTexture": map}}}),
    ];
    let mut model = Gltf::square().textured(json!({"magFilter": 9729}));
    let primitive = model.primitive().clone();
    let each = |entry: &dyn Fn(usize) -> Value| Value::from_iter((0..materials.len()).map(entry));
    model.json["meshes"] =
        each(&|index| json!({"primitives": [with(primitive.clone(), json!({"material": index}))]}));
    model.json["nodes"] = each(
        &|index| json!({"mesh": index, "translation": [2.1 * index as f64, 0, 0.3 * index as f64]}),
    );
    model.json["scenes"][0]["nodes"] = each(&|index| json!(index));
    model.set("/materials", json!(materials))
}

/// What a square of a material shows when it is turned away by an angle, with these keys of the scene.
#[track_caller]
fn seen(material: &Value, degrees: f32, keys: Value) -> [f32; 3] {
    let folder = Folder::new();
    let file =
        folder.write("m.gltf", Gltf::square().set("/materials", json!([material])).embedded());
    let square = json!({"type": "mesh", "file": file, "pbr": true, "transform": [{"rotate": {"degrees": degrees}}]});
    mean_at(0.01, 0.1, 256, with(json!({"objects": [square]}), keys))
}

fn mirrored() -> Value {
    json!({"background": 1, "lights": []})
}

#[test]
fn white_materials_neither_gain_nor_lose_light_in_a_uniform_surround() {
    let coat =
        json!({"KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.2}});
    let sheen = json!({"KHR_materials_sheen": {"sheenColorFactor": [1, 1, 1], "sheenRoughnessFactor": 0.3}});
    let clear = json!({"KHR_materials_transmission": {"transmissionFactor": 0.7}});
    let layers = [
        json!({}),
        json!({"KHR_materials_ior": {"ior": 2.4}, "KHR_materials_specular": {"specularFactor": 0.6}}),
        json!({"KHR_materials_pbrSpecularGlossiness": {"specularFactor": [0.5, 0.5, 0.5], "glossinessFactor": 0.4}}),
        with(clear.clone(), json!({"KHR_materials_volume": {"thicknessFactor": 1}})),
        with(with(coat.clone(), sheen.clone()), clear.clone()),
        coat,
        sheen,
        clear,
    ];
    for (extensions, (metallic, roughness)) in layers
        .iter()
        .flat_map(|own| [(0.0, 0.0), (0.0, 1.0), (0.5, 0.4), (1.0, 0.8)].map(|pair| (own, pair)))
    {
        for degrees in [0.0, 55.0, 85.0] {
            let white = material(metallic, roughness, extensions.clone());
            assert_near(
                seen(&white, degrees, json!({"background": 1, "lights": environment()})),
                [1.0; 3],
                0.002,
            );
        }
    }
}

#[test]
fn a_smooth_dielectric_mirrors_schlicks_share() {
    let schlick = |head_on: f32, degrees: f32| {
        head_on + (1.0 - head_on) * (1.0 - degrees.to_radians().cos()).powi(5)
    };
    for degrees in [0.0, 60.0, 80.0] {
        for (ior, head_on) in [(1.5, 0.04), (2.42, 0.172_4)] {
            let dielectric = black(0.0, json!({"KHR_materials_ior": {"ior": ior}}));
            assert_near(
                seen(&dielectric, degrees, mirrored()),
                [schlick(head_on, degrees); 3],
                0.002,
            );
        }
        let tinted = black(
            0.0,
            json!({"KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [0, 1, 100]}}),
        );
        assert_near(
            seen(&tinted, degrees, mirrored()),
            [0.0, 0.04, 1.0].map(|head_on| schlick(head_on, degrees) / 2.0),
            0.002,
        );
        let coated = black(
            1.0,
            json!({"KHR_materials_specular": {"specularFactor": 0}, "KHR_materials_clearcoat": {"clearcoatFactor": 0.5}}),
        );
        assert_near(seen(&coated, degrees, mirrored()), [schlick(0.04, degrees) / 2.0; 3], 0.002);
    }
}

#[test]
fn metal_mirrors_its_colour_in_both_of_gltfs_forms() {
    let gold = [1.0, 0.77, 0.34];
    let metal = json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 0.77, 0.34, 1], "roughnessFactor": 0}});
    let glossy = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0, 0, 0, 1], "specularFactor": gold}}});
    assert_near(seen(&metal, 0.0, mirrored()), gold, 1e-4);
    assert_near(seen(&glossy, 0.0, mirrored()), gold, 1e-4);
}

/// With the light at the eye, glTF's BRDF is 1/(4π·α²) for a white metal. Masking adds less than 0.01.
#[test]
fn a_lamp_makes_the_highlight_of_the_specification() {
    assert_near(
        seen(&material(1.0, 0.3, json!({})), 0.0, json!({})),
        [1.0 / (4.0 * 0.3f32.powi(4)); 3],
        0.02,
    );
    // Turned by 60°, a sheen of α = 1 has the BRDF 3·sin 60°/(2π·3), and N·L is 1/2.
    let velvet = black(
        1.0,
        json!({"KHR_materials_specular": {"specularFactor": 0}, "KHR_materials_sheen": {"sheenColorFactor": [0, 0.5, 1], "sheenRoughnessFactor": 1}}),
    );
    assert_near(
        seen(&velvet, 60.0, json!({})),
        [0.0, 0.5, 1.0].map(|share| share * 3f32.sqrt() / 8.0),
        1e-3,
    );
}

#[test]
fn a_thin_rough_wall_blurs_what_is_behind_it_without_bending_it() {
    let folder = Folder::new();
    let frosted =
        material(0.0, 0.2, json!({"KHR_materials_transmission": {"transmissionFactor": 1}}));
    let file =
        folder.write("m.gltf", Gltf::square().set("/materials", json!([frosted])).embedded());
    let disc = json!({"type": "disc", "center": [0, 0, -9], "normal": [0, 0, 1], "radius": 9.0 * (2.0 * 0.04f32.atan()).tan(), "material": glow(json!(1))});
    let scene =
        json!({"lights": [], "objects": [{"type": "mesh", "file": file, "pbr": true}, disc]});
    assert_near(mean_at(0.0, 0.0, 4096, scene), [0.96 / 2.0; 3], 0.003);
}

#[test]
fn a_scene_keeps_blinn_phong_unless_it_asks_or_has_an_environment_light() {
    let folder = Folder::new();
    let file = folder.write("m.gltf", model_with_every_layer().embedded());
    let scene = |pbr: Value, lights: Value| {
        build(head_on(
            1,
            json!({"background": 1, "lights": lights, "objects": [{"type": "mesh", "file": file, "pbr": pbr}]}),
        ))
    };
    let is_pbr = |scene: Scene| ray_tree(&scene, [0, 0])["hit"]["lobes"]["pbr"].is_object();
    assert!(!is_pbr(scene(Value::Null, Value::Null)) && is_pbr(scene(json!(true), Value::Null)));
    assert!(
        is_pbr(scene(Value::Null, environment())) && !is_pbr(scene(json!(false), environment()))
    );
    assert_says(
        &warnings(&scene(Value::Null, Value::Null)),
        &["without its clearcoat", r#""pbr": true"#],
    );
    assert_eq!(warnings(&scene(Value::Null, environment())), "");
}
