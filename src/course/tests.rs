use super::grade::slip_picture;
use super::slip::{SLIPS, Slips};
use super::tracer::Prepared;
use super::*;
use crate::description::Description;
use crate::output::canvas::Canvas;
use crate::render::Renderer;

/// Each assignment with its warm-up scene, and with the graded scene of a seed.
fn all_scenes(seed: Option<&str>) -> impl Iterator<Item = Assignment> {
    Assignment::all().flat_map(move |own| [own.clone().warm_up(true), own.with_seed(seed)])
}

#[test]
fn without_slips_the_tracer_draws_lancers_picture() {
    let folder = tempfile::tempdir().unwrap();
    for assignment in all_scenes(Some("same picture")) {
        let scene = scene::Scene { samples: 1, ..assignment.scene() };
        for texels in scene.images() {
            std::fs::write(folder.path().join(texels.file), texels.to_ppm()).unwrap();
        }
        let file = folder.path().join("scene.json");
        std::fs::write(&file, scene.to_json_text()).unwrap();
        let built = Description::load(file).unwrap().build().unwrap();
        assert!(built.warnings().is_empty(), "{assignment:?}");

        let lancers = Canvas::of(&Renderer::new(&built).render().unwrap().image).pixels;
        let own = Canvas::of(&slip_picture(Prepared::new(scene).tracer(Slips::NONE), 1)).pixels;
        let differs = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|k| a[k].abs_diff(b[k]) > 1);
        // The warm-ups' round numbers put some pixels' centres exactly on the edges of checks.
        let allowed = own.len() / if assignment.is_warm_up { 40 } else { 200 };
        let count = own.iter().zip(&lancers).filter(differs).count();
        assert!(count < allowed, "{count} pixels differ in {assignment:?}");
    }
}

#[test]
fn every_variant_of_every_slip_is_named_in_its_assignment() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("picture.png");
    for (slip, &variant) in
        SLIPS.iter().flat_map(|slip| slip.variants.iter().map(move |own| (slip, own)))
    {
        // The scene of assignment 4 has no triangle.
        let is_later = variant == slip::Variant::UnnormalisedFaceNormal;
        let assignment = Assignment::named(&(slip.assignment + usize::from(is_later)).to_string());
        let assignment = assignment.unwrap().with_seed(Some(slip.name));
        let scene = Prepared::new(assignment.scene());
        let side = scene.scene.samples.isqrt() as usize;
        slip_picture(scene.tracer(Slips::NONE.with(variant)), side).save(&file).unwrap();
        let grade = assignment.grade(&file).unwrap();
        let names = Vec::from_iter(grade.slips().iter().map(|own| own.name));
        assert_eq!(names, [slip.name], "{variant:?}:\n{grade}");
    }
}

/// A picture is graded against a scene that is made afresh, so a course that an earlier release has
/// written stays valid only while these stay as they are.
#[test]
fn the_scenes_never_change() {
    let digest = |seed| {
        let scenes = all_scenes(seed).map(|own| own.scene());
        let texts = scenes
            .map(|own| own.images().fold(own.to_text(), |text, image| text + &image.to_ppm()));
        xxhash_rust::xxh3::xxh3_64(String::from_iter(texts).as_bytes())
    };
    assert_eq!([digest(None), digest(Some("s1042"))], [969508707894044516, 15553310323607687867]);
}
