//! The cost of each visibility algorithm as the polygons grow in number, and the Z-buffer on a
//! million triangles: `cargo bench --bench raster`. Each time is the median of several runs.

#[allow(dead_code, reason = "each benchmark uses a part of it")]
mod common;
#[allow(dead_code, reason = "each benchmark uses a part of it")]
#[path = "common/process.rs"]
mod process;

use common::Mesh;
use lancer::rasterizer::{Algorithm, Options, Rasterizer, Sheet};
use lancer::{Description, Value, json};
use process::{LANCER, command, median, timed};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

const RUNS: usize = 5;
const COUNTS: [usize; 3] = [100, 2500, 60_000];

fn main() {
    table("Scattered triangles", scattered);
    table("A knot", knot);
    a_million();
}

/// Triangles at random in a cube, which pierce each other. They shrink as they grow in number, so
/// that they always cover about the same area.
fn scattered(count: usize) -> Value {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut near =
        |center: [f64; 3], reach: f64| center.map(|x| x + random.random_range(-reach..reach));
    let triangle = |_| {
        let center = near([0.0; 3], 2.5);
        [(); 3].map(|()| near(center, 15.0 / (count as f64).sqrt()))
    };
    let faces = Vec::from_iter((0..count).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]));
    json!({"type": "mesh", "vertices": Vec::from_iter((0..count).flat_map(triangle)), "faces": faces})
}

/// One closed surface, which passes over and under itself.
fn knot(count: usize) -> Value {
    // The smallest knot's tube would be flat if it had the usual proportions.
    let mesh = if count < 200 { Mesh::knot_of([3, count / 6]) } else { Mesh::knot(count) };
    let vertices =
        Vec::from_iter(mesh.positions.iter().map(|&position| <[f64; 3]>::from(position)));
    json!({"type": "mesh", "vertices": vertices, "faces": mesh.triangles})
}

fn scene(object: Value, [width, height]: [u32; 2]) -> Value {
    json!({
        "image": {"width": width, "height": height},
        "camera": {"position": [1, 2, 11], "look_at": [0, -0.3, 0], "fov": 38},
        "objects": [object],
    })
}

/// Prints the time that each algorithm takes to find what is visible, and what else it has cost.
fn table(title: &str, object: fn(usize) -> Value) {
    println!("\n{title}, at 800 x 600");
    for count in COUNTS {
        let scene = Description::from_json(scene(object(count), [800, 600])).build().unwrap();
        let rasterizer = Rasterizer::new(&scene, &Options::default()).unwrap();
        let mut sheets: Vec<Sheet> =
            (0..RUNS).map(|_| rasterizer.sheet(Algorithm::classic()).unwrap()).collect();
        for row in 0..sheets[0].rows.len() {
            let seconds = median(sheets.iter().map(|sheet| sheet.rows[row].seconds.visibility));
            let stats = &mut sheets[0].rows[row];
            stats.seconds.visibility = seconds;
            // Only a few samples on an edge may differ from ray casting.
            assert!(stats.pixels_differing.is_none_or(|pixels| pixels < 200), "{stats:?}");
        }
        println!("\n{} triangles\n{}", sheets[0].rows[0].triangles, sheets[0]);
    }
}

/// Whole runs of the program on a binary PLY file, by the Z-buffer and by the ray tracer.
fn a_million() {
    let folder = tempfile::tempdir().unwrap();
    let text = scene(json!({"type": "mesh", "file": "knot.ply"}), [1920, 1080]).to_string();
    std::fs::write(folder.path().join("knot.ply"), Mesh::knot(1_000_000).file("binary")).unwrap();
    std::fs::write(folder.path().join("knot.json"), text).unwrap();
    let run = |arguments| timed(&mut command(folder.path(), LANCER, arguments));
    let runs = [(); RUNS].map(|()| {
        let (whole, stats) = run("raster knot.json --stats -");
        let stats: Value = serde_json::from_slice(&stats).unwrap();
        let stage = |name: &str| stats["algorithms"][0]["seconds"][name].as_f64().unwrap();
        let (traced, _) = run("render knot.json --sampler regular --samples 1 --filter box");
        [stage("geometry"), stage("visibility"), stage("shading"), whole, whole / traced]
    });
    let [geometry, visibility, shading, whole, ratio] =
        std::array::from_fn(|k| median(runs.map(|run| run[k])));
    println!(
        "\nA million triangles at 1920 x 1080, by the Z-buffer\ngeometry {geometry:.2} s, visibility \
         {visibility:.2} s, shading {shading:.2} s; {whole:.2} s from start to exit, {ratio:.1} times the ray tracer's"
    );
}
