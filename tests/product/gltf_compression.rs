//! glTF that is compressed by Draco or meshopt gives the picture of the plain file.

use crate::gltf::{Gltf, floats};
use crate::models::mesh;
use crate::support::*;
use draco_core::{
    DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, MeshEncoder, PointAttribute,
};
use meshoptimizer_rs::{Workspace, codec};

const POSITIONS: [f32; 12] = [-1.0, -1.0, 0.0, 1.0, -1.0, 0.5, 1.0, 1.0, 0.0, -1.0, 1.0, 0.25];
const COLORS: [u8; 16] = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 51, 51, 51, 255];
const INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];

/// A bent square with coloured corners. Its views 2, 3 and 4 hold the three constants above.
fn plain() -> Gltf {
    let mut model =
        Gltf::square().set("/materials", json!([{"pbrMetallicRoughness": {"metallicFactor": 0}}]));
    let positions = model.accessor(&floats(&POSITIONS), json!({"type": "VEC3"}));
    let colors =
        model.accessor(&COLORS, json!({"type": "VEC4", "componentType": 5121, "normalized": true}));
    let indices = INDICES.map(u32::to_le_bytes);
    let indices = model.accessor(
        indices.as_flattened(),
        json!({"type": "SCALAR", "componentType": 5125, "count": 6}),
    );
    *model.primitive() = json!({"attributes": {"POSITION": positions, "COLOR_0": colors}, "indices": indices, "material": 0});
    model
}

pub fn with_meshopt() -> Gltf {
    let (mut model, workspace) = (plain(), &mut Workspace::default());
    let exponents =
        codec::encode_filter_exp(4, 12, 20, &POSITIONS, codec::ExpMode::Separate, workspace)
            .unwrap();
    let mut vertices = |bytes: &[u8]| {
        codec::encode_vertex_buffer(bytes, 4, bytes.len() / 4, Default::default(), workspace)
            .unwrap()
    };
    let views = [
        (
            vertices(&exponents),
            json!({"byteStride": 12, "count": 4, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"}),
        ),
        (vertices(&COLORS), json!({"byteStride": 4, "count": 4, "mode": "ATTRIBUTES"})),
        (
            codec::encode_index_buffer(&INDICES, Default::default(), workspace).unwrap(),
            json!({"byteStride": 4, "count": 6, "mode": "TRIANGLES"}),
        ),
    ];
    model.data.fill(0);
    for (view, (bytes, keys)) in (2..).zip(views) {
        let packed = model.view(&bytes);
        let keys = with(model.json["bufferViews"][packed].clone(), keys);
        model.json["bufferViews"][view]["extensions"] = json!({"EXT_meshopt_compression": keys});
    }
    model.set("/extensionsRequired", json!(["EXT_meshopt_compression"]))
}

pub fn with_draco() -> Gltf {
    let mut geometry = draco_core::Mesh::new();
    geometry.set_num_points(4);
    let attributes = [
        (GeometryAttributeType::Position, 3, DataType::Float32, floats(&POSITIONS)),
        (GeometryAttributeType::Color, 4, DataType::Uint8, COLORS.into()),
    ];
    for (kind, width, sort, bytes) in attributes {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, width, sort, false, 4);
        attribute.buffer_mut().write(0, &bytes);
        geometry.add_attribute(attribute);
    }
    INDICES
        .as_chunks::<3>()
        .0
        .iter()
        .for_each(|face| geometry.add_face(face.map(draco_core::PointIndex)));
    let (mut encoder, mut packed) = (MeshEncoder::new(), EncoderBuffer::new());
    encoder.set_mesh(geometry);
    encoder.encode(&EncoderOptions::new(), &mut packed).unwrap();

    let mut model = plain();
    let keys = json!({"bufferView": model.view(packed.data()), "attributes": {"POSITION": 0, "COLOR_0": 1}});
    model.primitive()["extensions"] = json!({"KHR_draco_mesh_compression": keys});
    for accessor in model.json["accessors"].as_array_mut().unwrap() {
        accessor.as_object_mut().unwrap().remove("bufferView");
    }
    model.set("/extensionsRequired", json!(["KHR_draco_mesh_compression"]))
}

#[test]
fn compressed_files_give_the_picture_of_the_plain_one() {
    let folder = Folder::new();
    let picture = |model: Gltf| {
        // In an image of this shape, no ray runs exactly through the crease.
        let scene = with(
            mesh(folder.write("m.glb", model.binary())),
            json!({"image": {"width": 14, "height": 15}}),
        );
        render(head_on(15, scene))
    };
    let plain = picture(plain());
    assert!(rgb(&plain, 0, 14)[0] > 0.7);
    assert_eq!(share_differing(&picture(with_meshopt()), &plain, 1e-4), 0.0);
    assert_eq!(share_differing(&picture(with_draco()), &plain, 1e-4), 0.0);
}

#[test]
fn damaged_or_boundless_compressed_data_are_refused() {
    let meshopt = |key: &str, value| {
        with_meshopt()
            .set(&format!("/bufferViews/2/extensions/EXT_meshopt_compression/{key}"), value)
    };
    let cases = [
        (meshopt("count", json!(1_000_000_000)), "limit of 268435456 bytes"),
        (meshopt("byteLength", json!(9)), "bufferViews[2] is damaged"),
        (meshopt("filter", json!("NEW")), "unknown filter `NEW`"),
        (with_draco().set("/bufferViews/5/byteLength", json!(20)), "Draco data in bufferViews[5]"),
        (
            with_draco().set(
                "/meshes/0/primitives/0/extensions/KHR_draco_mesh_compression/attributes/COLOR_0",
                json!(7),
            ),
            "lack attribute 7",
        ),
    ];
    for (model, cause) in cases {
        assert_says(&refusal(model.load()), &["m.glb", cause]);
    }
}

#[test]
fn a_textures_basis_image_is_used_where_it_has_no_other() {
    let basis = |source| json!({"sampler": 0, "source": source, "extensions": {"KHR_texture_basisu": {"source": 0}}});
    let model = Gltf::square()
        .textured(json!({}))
        .set("/extensionsRequired", json!(["KHR_texture_basisu"]));
    assert_eq!(model.set("/textures", json!([basis(Value::Null)])).at(-0.5, 0.5), [1.0, 0.0, 0.0]);
}
