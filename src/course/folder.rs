//! The files of a course.

use super::assignment::{Assignment, MANIFEST};
use super::grade::slip_picture;
use super::slip::Slips;
use super::tracer::Prepared;
use crate::output::Format;

/// Embeds files of the project under their own names.
macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_bytes!(concat!("../../", $name)))),*]
    };
}

/// The scenes that the lessons' commands use, and their textures and meshes.
const FOR_LESSONS: &[(&str, &[u8])] = embedded![
    "scenes/lessons/ball.json",
    "scenes/lessons/bite.json",
    "scenes/lessons/box.json",
    "scenes/lessons/can.json",
    "scenes/lessons/crossing.json",
    "scenes/lessons/edge.json",
    "scenes/lessons/ellipsoid.json",
    "scenes/lessons/four-lamps.json",
    "scenes/lessons/glass-ball.json",
    "scenes/lessons/globe.json",
    "scenes/lessons/lamps.json",
    "scenes/lessons/mirror.json",
    "scenes/lessons/order.json",
    "scenes/lessons/ramp.json",
    "scenes/lessons/roof.json",
    "scenes/lessons/smooth.json",
    "scenes/lessons/soft.json",
    "scenes/lessons/studs.json",
    "scenes/lessons/tank.json",
    "scenes/lessons/triangle.json",
    "scenes/lessons/tumbler.json",
    "scenes/lessons/twins.json",
    "scenes/lessons/wall.json",
    "scenes/relief.json",
    "scenes/shading.json",
    "scenes/visibility.json",
    "scenes/meshes/ball.obj",
    "textures/studs-height.png",
    "textures/studs-normal.png",
    "textures/swatch.png",
];

/// Every file of a course, as its path and its contents. A path is relative, with `/` between its
/// parts. `seed` is any text, such as a student's number, and changes the graded scenes.
pub fn files(seed: Option<&str>) -> Vec<(String, Vec<u8>)> {
    let mut files = vec![("COURSE.md".to_owned(), include_bytes!("briefs/COURSE.md").to_vec())];
    for assignment in Assignment::all().map(|own| own.with_seed(seed)) {
        let own = files_of(&assignment).into_iter();
        files.extend(own.map(|(name, bytes)| (format!("{}/{name}", assignment.folder()), bytes)));
    }
    files.extend(FOR_LESSONS.iter().map(|(name, bytes)| (name.to_string(), bytes.to_vec())));
    files
}

/// The files in one assignment's folder. The manifest comes first, so that even a folder whose
/// writing was cut short knows its seed.
fn files_of(assignment: &Assignment) -> Vec<(String, Vec<u8>)> {
    let (definition, manifest) =
        (assignment.definition(), serde_json::json!(assignment.manifest()));
    let mut texts = vec![
        (MANIFEST.to_owned(), format!("{manifest:#}\n")),
        ("README.md".to_owned(), definition.brief.to_owned()),
    ];
    let tables = (definition.vectors)().into_iter();
    texts.extend(tables.map(|table| (format!("tests/{}.csv", table.name), table.text)));
    texts.extend(assignment.scene().images().map(|own| (own.file.to_owned(), own.to_ppm())));

    let mut pictures = Vec::new();
    for own in [true, false].map(|is_warm_up| assignment.clone().warm_up(is_warm_up)) {
        let (stem, scene) = (own.stem(), own.scene());
        texts.push((format!("{stem}.json"), scene.to_json_text()));
        texts.push((format!("{stem}.txt"), scene.to_text()));
        let (side, mut png) = (scene.samples.isqrt() as usize, std::io::Cursor::new(Vec::new()));
        let target = slip_picture(Prepared::new(scene).tracer(Slips::NONE), side);
        target.write(Format::Png, &mut png).expect("memory can be written to");
        pictures.push((format!("{stem}-target.png"), png.into_inner()));
    }
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(pictures).collect()
}
