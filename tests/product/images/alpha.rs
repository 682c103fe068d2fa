//! Images whose colours have been multiplied by alpha.

use super::{openexr, tiff::*};
use crate::support::*;
use lancer::lab::Difference;

fn white_tiff(grey: u8, kind_of_alpha: u32) -> Vec<u8> {
    let tags: [(_, &[u32]); 3] =
        [(PHOTOMETRIC, &[2]), (SAMPLES, &[4]), (EXTRA_SAMPLES, &[kind_of_alpha])];
    tiff([1, 1], &tags, &[&[grey, grey, grey, 128]])
}

fn white_tga(grey: u8, kind_of_alpha: u8) -> Vec<u8> {
    let pixel = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 32, 8, grey, grey, grey, 128];
    let mut extension = [0; 495];
    extension[494] = kind_of_alpha;
    [&pixel[..], &extension, &[22, 0, 0, 0, 0, 0, 0, 0], b"TRUEVISION-XFILE.\0"].concat()
}

/// One white texel with an alpha of 128/255, stored in each way.
fn half_covered_whites() -> [Vec<u8>; 6] {
    let alpha = 128.0 / 255.0;
    [
        white_tiff(255, 2),
        white_tiff(128, 1),
        white_tga(255, 3),
        white_tga(128, 4),
        openexr::pixel(&["R", "G", "B", "A"].map(|name| (name, alpha))),
        openexr::pixel(&["Y", "A"].map(|name| (name, alpha))),
    ]
}

#[test]
fn a_cut_out_is_multiplied_by_its_alpha_once() {
    let folder = Folder::new();
    for file in half_covered_whites() {
        let texture = json!({"type": "image", "file": folder.write("white", file)});
        let material = json!({"diffuse": texture, "opacity": texture});
        let scene =
            || build(head_on(4, json!({"objects": [card(material.clone())], "background": 0})));
        for tracer in [Tracer::Reference, Tracer::Fast] {
            let image = Renderer::new(&scene().with_tracer(tracer)).render().unwrap().image;
            assert_grey(rgb(&image, 1, 1), 128.0 / 255.0);
        }
    }
}

#[test]
fn without_its_opacity_an_image_is_shown_as_it_is_stored() {
    let folder = Folder::new();
    let file = folder.write("a.exr", openexr::pixel(&[("Y", 0.25), ("A", 0.5)]));
    assert_grey(color(super::showing(file)), 0.25);
}

#[test]
fn diff_finds_straight_and_premultiplied_twins_equal() {
    let folder = Folder::new();
    let straight = folder.write("straight", white_tiff(255, 2));
    for file in half_covered_whites() {
        assert!(Difference::of_files(&straight, folder.write("twin", file)).unwrap().max < 1e-5);
    }
}
