//! Inputs that scripts write, each at a size and at ten times that. The cost should grow in
//! proportion, or not at all.

use super::process::{LANCER, command, median};
use super::watched_run;
use lancer::{Value, json};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Random};
use std::path::Path;

const RENDER: &str = "render s.json -o out.png --samples 1";
const CHECK: &str = "check s.json";

/// What there are many of, the smaller count, a function that writes the input, and the arguments.
type Case = (&'static str, usize, fn(&Path, usize), &'static str);

const CASES: [Case; 12] = [
    ("sphere objects", 100_000, spheres, RENDER),
    ("spheres with materials of their own", 100_000, materials, RENDER),
    ("centres of `spheres`", 100_000, centers, RENDER),
    ("vertices of a mesh in the scene", 100_000, mesh, RENDER),
    ("coloured points in a PLY file", 500_000, points, "render s.ply -o out.png --samples 1"),
    (
        "keys on each of 100 tracks, 1 frame",
        250,
        baked,
        "render s.json -o f#.png --size 64x48 --frames 1..1",
    ),
    (
        "keys on each of 100 tracks, 101 frames",
        250,
        baked,
        "render s.json -o f#.png --size 64x48 --frames 1..101",
    ),
    ("tracks", 2000, tracks, CHECK),
    ("misspelt names", 3000, misspelt, CHECK),
    ("file names in the wrong case", 500, letter_case, CHECK),
    (
        "nested glass spheres, explained and drawn",
        3,
        glass,
        "explain s.json --pixel 400,300 -o out.svg",
    ),
    (
        "objects before those that are explained",
        100_000,
        late_glass,
        "explain s.json --pixel 400,300",
    ),
];

pub fn run(_: &Path) {
    for (what, count, write, arguments) in CASES {
        let sizes = [count, 10 * count].map(|count| {
            let folder = tempfile::tempdir().unwrap();
            write(folder.path(), count);
            folder
        });
        let run = |folder: &tempfile::TempDir| {
            let (seconds, peak, code) = watched_run(&mut command(folder.path(), LANCER, arguments));
            assert_eq!(code, Some(i32::from(what.starts_with("misspelt"))), "{what}");
            // Frames that are already there would not be rendered again.
            (1..=101).for_each(|frame| {
                _ = std::fs::remove_file(folder.path().join(format!("f{frame}.png")))
            });
            (seconds, peak)
        };
        let runs = [(); 3].map(|()| sizes.each_ref().map(run));
        let [few, many] = [0, 1].map(|size| median(runs.map(|pair| pair[size].0)));
        println!(
            "{count} {what}: {few:.2} s; ten times as many: {many:.2} s, {:.1} times the time, {:.0} MB at peak",
            median(runs.map(|[few, many]| many.0 / few.0)),
            runs[0][1].1 / 1e6,
        );
    }
}

/// Seeded points in a cube of side 100, with three decimals.
fn places() -> impl Iterator<Item = [f64; 3]> {
    let mut random = Random::seed_from_u64(1);
    std::iter::repeat_with(move || {
        [(); 3].map(|()| f64::from(random.random_range(0..100_000)) / 1000.0)
    })
}

fn list(items: impl Iterator<Item = Value>) -> String {
    format!("[{}]", Vec::from_iter(items.map(|item| item.to_string())).join(",\n"))
}

/// Writes a scene. `others` are its keys but `objects`, each followed by a comma.
fn write_scene(folder: &Path, others: &str, objects: &str) {
    std::fs::write(folder.join("s.json"), format!("{{{others} \"objects\": {objects}}}")).unwrap();
}

fn sphere_objects(
    count: usize,
    material: impl Fn(usize, [f64; 3]) -> Value,
) -> impl Iterator<Item = Value> {
    let sphere = move |(k, center)| json!({"type": "sphere", "center": center, "radius": 0.4, "material": material(k, center)});
    places().take(count).enumerate().map(sphere)
}

fn spheres(folder: &Path, count: usize) {
    write_scene(
        folder,
        r#""materials": {"grey": {}},"#,
        &list(sphere_objects(count, |_, _| json!("grey"))),
    );
}

fn materials(folder: &Path, count: usize) {
    let material = |_, center: [f64; 3]| json!({"diffuse": center.map(|x| x.round() / 100.0)});
    write_scene(folder, "", &list(sphere_objects(count, material)));
}

fn centers(folder: &Path, count: usize) {
    let centers = list(places().take(count).map(|center| json!(center)));
    write_scene(
        folder,
        "",
        &format!(r#"[{{"type": "spheres", "radii": 0.4, "centers": {centers}}}]"#),
    );
}

fn mesh(folder: &Path, count: usize) {
    let side = count.isqrt();
    let vertex =
        |(k, place): (usize, [f64; 3])| json!([k / side, place[0].round() / 100.0, k % side]);
    let vertices = list(places().take(side * side).enumerate().map(vertex));
    let corners = (0..side * (side - 1)).filter(|k| k % side != side - 1);
    let faces = list(corners.map(|k| json!([k, k + 1, k + side + 1, k + side])));
    write_scene(
        folder,
        "",
        &format!(r#"[{{"type": "mesh", "vertices": {vertices}, "faces": {faces}}}]"#),
    );
}

/// Points on a wavy sheet, as a scan has them.
fn points(folder: &Path, count: usize) {
    let mut bytes = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {count}\nproperty float x\nproperty float y\n\
         property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n"
    )
    .into_bytes();
    for [x, y, z] in places().take(count) {
        bytes.extend(
            [x, y, 5.0 * (x / 9.0).sin()].into_iter().flat_map(|x| (x as f32).to_le_bytes()),
        );
        bytes.extend([x, y, z].map(|x| (2.5 * x) as u8));
    }
    std::fs::write(folder.join("s.ply"), bytes).unwrap();
}

fn animation(folder: &Path, objects: usize, frames: usize) {
    let mut places = places();
    let track = |object| {
        let keys = (1..=frames)
            .zip(&mut places)
            .map(|(frame, value)| json!({"frame": frame, "value": value}));
        json!({"path": format!("objects.{object}.center"), "keys": Vec::from_iter(keys)})
    };
    let others = format!(
        r#""animation": {{"frames": {frames}, "tracks": {}}},"#,
        list((0..objects).map(track))
    );
    write_scene(folder, &others, &list(sphere_objects(objects, |_, _| Value::Null)));
}

fn baked(folder: &Path, count: usize) {
    animation(folder, 100, count);
}

fn tracks(folder: &Path, count: usize) {
    animation(folder, count, 2);
}

fn misspelt(folder: &Path, count: usize) {
    let materials = Value::from_iter((0..count).map(|k| (format!("paint{k}"), json!({}))));
    let objects = list(sphere_objects(count, |k, _| json!(format!("piant{k}"))));
    write_scene(folder, &format!(r#""materials": {materials},"#), &objects);
}

fn letter_case(folder: &Path, count: usize) {
    (0..count).for_each(|k| {
        std::fs::write(folder.join(format!("t{k}.ppm")), b"P6 1 1 255\nabc").unwrap()
    });
    let material = |k, _| json!({"diffuse": {"type": "image", "file": format!("T{k}.PPM")}});
    write_scene(folder, "", &list(sphere_objects(count, material)));
}

/// Spheres within one another, which each split every ray in two, after some other objects.
fn nested_glass(folder: &Path, depth: u32, count: usize, others: usize) {
    let material = json!({"diffuse": 0, "reflect": 1, "transmit": 1, "ior": 1.3});
    let glass = (1..=count).map(|k| json!({"type": "sphere", "center": [0, 0, 200], "radius": k as f64 / count as f64, "material": material}));
    let view = format!(
        r#""max_depth": {depth}, "camera": {{"position": [0, 0, 204], "look_at": [0, 0, 0]}},"#
    );
    write_scene(folder, &view, &list(sphere_objects(others, |_, _| Value::Null).chain(glass)));
}

fn glass(folder: &Path, count: usize) {
    nested_glass(folder, 64, count, 0);
}

fn late_glass(folder: &Path, count: usize) {
    nested_glass(folder, 8, 4, count);
}
