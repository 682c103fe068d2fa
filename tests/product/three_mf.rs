//! 3MF files, against the rules of the core and the materials specification.

use crate::models::{mesh, warnings_of};
use crate::support::*;
use std::io::Write;

/// An archive whose first part is the root.
fn package(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let kind = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
    let relationships = format!(
        r#"<Relationships><Relationship Target="/{}" Type="{kind}"/></Relationships>"#,
        parts[0].0
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in parts.iter().chain([&("_rels/.rels", relationships.as_bytes())]) {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn model(attributes: &str, resources: &str, items: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<model {attributes}>\n<resources>{resources}</resources>\n<build>{items}</build></model>"
    )
}

/// Object 1, a square from −1 to 1. The attributes are for the object and its lower right triangle.
fn square(object: &str, triangle: &str) -> String {
    let vertices = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        .map(|(x, y)| format!("<vertex x='{x}' y='{y}' z='0'/>"));
    format!(
        "<object id='1' {object}><mesh><vertices>{}</vertices><triangles><triangle v1='0' v2='1' v3='2' {triangle}/>\
         <triangle v1='0' v2='2' v3='3'></triangle></triangles></mesh></object>",
        vertices.concat()
    )
}

fn file_of(resources: &str) -> Vec<u8> {
    package(&[("3D/a.model", model("", resources, "<item objectid='1'/>").as_bytes())])
}

#[test]
fn components_compose_across_parts_and_lengths_become_millimetres() {
    // A quarter turn about z, which takes x to y, after a stretch of x by 3.
    let pair = "<object id='2'><components><component objectid='1' p:path='/3D/My%20Part.model' transform='0 3 0 -1 0 0 0 0 1 0 0 5'/>\
        <component objectid='1' p:path='/3d/my part.model'/></components></object>";
    let root = model(
        "unit='centimeter'",
        pair,
        "<item objectid='2' transform='1 0 0 0 1 0 0 0 1 10 0 0'/>",
    );
    let part = model("", &square("", ""), "");
    let folder = Folder::new();
    let file = folder.write(
        "a.3MF",
        package(&[("3D/a.model", root.as_bytes()), ("3D/My Part.model", part.as_bytes())]),
    );
    let scene = build(mesh(file.clone()));
    assert_eq!(
        (scene.summary().triangles, scene.summary().bounds),
        (4, Some([[90.0, -30.0, 0.0], [110.0, 30.0, 50.0]]))
    );
    let upright = Description::load(file).unwrap().build().unwrap();
    assert_eq!(upright.summary().bounds.unwrap()[1], [110.0, 50.0, 30.0]);
}

#[test]
fn triangles_take_materials_colours_and_textures_from_their_groups() {
    let folder = Folder::new();
    folder.image("t.png", [1, 2], |_, y| [0, 255 * y as u8, 255]);
    let groups = "<basematerials id='5'><base name='a &amp; b' displaycolor='#FF0000'/><base name='c' displaycolor='#00ff00FF'/></basematerials>\
        <m:colorgroup id='6'><m:color color='#000000'/><m:color color='#FFFFFF'/></m:colorgroup>\
        <m:texture2d id='7' path='/t.png' filter='nearest'/><m:texture2dgroup id='8' texid='7'><m:tex2coord u='0.5' v='0.2'/></m:texture2dgroup>";
    let scene = |object, triangle| {
        let root =
            model("", &format!("{groups}{}", square(object, triangle)), "<item objectid='1'/>");
        mesh(folder.write(
            "a.3mf",
            package(&[("a.model", root.as_bytes()), ("t.png", &folder.read("t.png"))]),
        ))
    };
    let cases = [
        ("", "", [[0.8; 3]; 2]),
        ("pid='5' pindex='0'", "p1='1'", [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]),
        ("pid='5' pindex='1'", "pid='6' p1='0' p2='1' p3='0'", [[0.5; 3], [0.0, 1.0, 0.0]]),
        ("pid='6' pindex='1'", "pid='8' p1='0'", [[0.0, 1.0, 1.0], [1.0; 3]]),
    ];
    for (object, triangle, [lower, upper]) in cases {
        assert_near(color_at(0.5, -0.5, scene(object, triangle)), lower, 1e-5);
        assert_near(color_at(-0.5, 0.5, scene(object, triangle)), upper, 1e-5);
    }
    let mut replaced = scene("pid='5' pindex='0'", "");
    replaced["objects"][0]["materials"] = json!({"a & b": {"diffuse": 0.3}});
    assert_grey(color_at(0.5, 0.0, replaced), 0.3);
}

#[test]
fn damaged_files_are_refused_and_extensions_are_named() {
    let copies = |id: u32, of: u32| {
        format!(
            "<object id='{id}'><components>{}</components></object>",
            format!("<component objectid='{of}'/>").repeat(50)
        )
    };
    let whole = file_of(&square("", ""));
    let cases = [
        (whole[..whole.len() / 2].to_vec(), "ZIP archive"),
        (file_of(&square("", "").replace("v3='3'", "v3='4'")), "a.3mf/3d/a.model:3:"),
        (file_of(&square("", "").replace("x='1'", "x='0,5'")), "not `0,5`"),
        (file_of(&square("pid='9'", "")), "the id 9"),
        (file_of(&square("", "").replace("</mesh>", "")), "not valid XML"),
        (file_of(""), "no object 1"),
        (file_of(&copies(1, 1)), "contain itself"),
        (
            file_of(
                &((1..6).map(|id| copies(id, id + 1)).collect::<String>() + "<object id='6'/>"),
            ),
            "4000000 instances",
        ),
    ];
    for (bytes, cause) in cases {
        assert_says(
            &refusal(Description::load(Folder::new().write("a.3mf", bytes))),
            &[cause, "a.3mf"],
        );
    }
    let mixed =
        file_of(&format!("<m:multiproperties id='3'/>{}", square("pid='3'", "paint_color='4'")));
    assert_says(&warnings_of("a.3mf", mixed), &["the element `multiproperties`; the filaments"]);
}
