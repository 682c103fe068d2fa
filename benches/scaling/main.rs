//! How the cost grows with samples, threads, triangles, instances, pixels, shards and large scenes:
//! `cargo bench --bench scaling [-- PART...]`. Each ratio is the median of pairs of runs.

#[path = "../common/mod.rs"]
mod common;
mod growth;
#[path = "../common/process.rs"]
mod process;

use common::Mesh;
use lancer::{Value, json};
use process::{LANCER, command, median, timed};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TURNS: usize = 15;
const SCENES: [&str; 3] = ["whitted", "instances", "still-life"];

fn main() {
    let (wanted, folder) = (process::arguments(), tempfile::tempdir().unwrap());
    let parts = [
        ("scenes", scenes as fn(&Path)),
        ("samples", samples),
        ("threads", threads),
        ("triangles", triangles),
        ("memory", memory),
        ("shards", shards),
        ("growth", growth::run),
    ];
    for (name, part) in parts {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            part(folder.path());
        }
    }
    // This needs 8 GB of memory, and so runs only when it is asked for.
    if wanted.iter().any(|word| word == "largest") {
        largest(folder.path());
    }
}

/// The seconds that a bundled scene's render takes, without loading or saving.
fn render_seconds(folder: &Path, scene: &str, options: &str) -> f64 {
    let mut run = command(folder, LANCER, &format!("render -o out.ppm --stats - {options}"));
    run.arg(format!("{}/scenes/{scene}.json", env!("CARGO_MANIFEST_DIR")));
    let stats: Value = serde_json::from_slice(&timed(&mut run).1).unwrap();
    stats["seconds"]["render"].as_f64().unwrap()
}

fn ratio(folder: &Path, scene: &str, over: &str, under: &str) -> f64 {
    median(
        (0..TURNS)
            .map(|_| render_seconds(folder, scene, over) / render_seconds(folder, scene, under)),
    )
}

/// Whole runs of bundled scenes as they are written.
fn scenes(folder: &Path) {
    for scene in ["still-life", "terrain", "bottle", "procedural", "relief", "mipmap"] {
        let mut run = command(folder, LANCER, "render -o out.png --stats -");
        run.arg(format!("{}/scenes/{scene}.json", env!("CARGO_MANIFEST_DIR")));
        let runs = [(); 3].map(|()| timed(&mut run));
        let stats: Value = serde_json::from_slice(&runs[0].1).unwrap();
        let kinds = ["eye", "reflected", "refracted", "continued", "shadow"];
        let rays: f64 = kinds.iter().flat_map(|kind| stats["rays"][kind].as_f64()).sum();
        println!("{scene}: {:.2} s, {:.1} million rays", median(runs.map(|run| run.0)), rays / 1e6);
    }
}

fn samples(folder: &Path) {
    let options = |sampler, samples, filter| {
        format!("--size 640x480 --sampler {sampler} --samples {samples} --filter {filter}")
    };
    let jittered = options("jittered", 16, "gaussian");
    for scene in SCENES {
        println!(
            "{scene}: a sample of 16 jittered, Gaussian, costs {:.2} of 1 regular, box; Poisson-disk costs {:.2} of jittered",
            ratio(folder, scene, &jittered, &options("regular", 1, "box")) / 16.0,
            ratio(folder, scene, &options("poisson", 16, "gaussian"), &jittered),
        );
    }
}

fn threads(folder: &Path) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    for scene in SCENES {
        let seconds = |threads| {
            render_seconds(
                folder,
                scene,
                &format!("--size 640x480 --samples 16 --threads {threads}"),
            )
        };
        // Cores that share caches, power or a host slow down even programs that share nothing.
        let apart = || {
            std::thread::scope(|scope| {
                let runs = Vec::from_iter((0..cores).map(|_| scope.spawn(|| seconds(1))));
                1.0 / runs.into_iter().map(|run| 1.0 / run.join().unwrap()).sum::<f64>()
            })
        };
        let turns = [(); TURNS].map(|()| [seconds(1), seconds(cores), apart()]);
        println!(
            "{scene}: {cores} threads are {:.2} times as fast as 1, and {cores} separate processes {:.2} times",
            median(turns.map(|[one, all, _]| one / all)),
            median(turns.map(|[one, _, apart]| one / apart)),
        );
    }
}

fn whole_run(folder: &Path, arguments: &str) -> (f64, f64) {
    let (seconds, peak, code) = watched_run(&mut command(folder, LANCER, arguments));
    assert_eq!(code, Some(0), "lancer {arguments} failed");
    (seconds, peak)
}

/// The seconds of a whole run, its peak memory in bytes, which is known on Linux only, and its exit
/// code.
fn watched_run(command: &mut Command) -> (f64, f64, Option<i32>) {
    let (started, mut peak) = (Instant::now(), f64::NAN);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
        peak = kibibytes.map_or(peak, |number| number.parse::<f64>().unwrap() * 1024.0);
        std::thread::sleep(Duration::from_millis(5));
    }
    (started.elapsed().as_secs_f64(), peak, child.wait().unwrap().code())
}

fn write_knot(folder: &Path, triangles: usize) {
    let file = Mesh::knot(triangles).file("binary");
    std::fs::write(folder.join(format!("{triangles}.ply")), file).unwrap();
}

fn render_knot(folder: &Path, triangles: usize) -> (f64, f64) {
    whole_run(folder, &format!("render {triangles}.ply -o out.png --size 1920x1080 --samples 1"))
}

fn largest(folder: &Path) {
    const COUNT: usize = 50_000_000;
    write_knot(folder, COUNT);
    let (seconds, peak) = render_knot(folder, COUNT);
    println!("{COUNT} triangles: {seconds:.1} s, {:.0} bytes each at peak", peak / COUNT as f64);
}

fn triangles(folder: &Path) {
    let counts = [1_000_000, 10_000_000];
    counts.into_iter().for_each(|count| write_knot(folder, count));
    let run = |count| render_knot(folder, count);
    let runs = [(); 3].map(|()| counts.map(run));
    for (size, count) in counts.into_iter().enumerate() {
        let seconds = median(runs.map(|pair| pair[size].0));
        println!(
            "{count} triangles: {seconds:.2} s, {:.0} bytes each at peak",
            runs[0][size].1 / count as f64
        );
    }
    println!(
        "ten times the triangles take {:.1} times the time",
        median(runs.map(|[few, many]| many.0 / few.0))
    );
}

fn memory(folder: &Path) {
    std::fs::write(folder.join("knot.ply"), Mesh::knot(100_000).file("binary")).unwrap();
    let instance = |k: u32| json!({"type": "instance", "of": "knot", "transform": [{"translate": [k % 100 * 8, 0, k / 100 * 8]}]});
    let scene = json!({"definitions": {"knot": {"type": "mesh", "file": "knot.ply"}}, "objects": Vec::from_iter((0..10_000).map(instance))});
    std::fs::write(folder.join("field.json"), scene.to_string()).unwrap();
    for (what, arguments) in [
        (
            "10,000 instances of 100,000 triangles at 1920 x 1080",
            "field.json --size 1920x1080 --samples 1",
        ),
        ("7680 x 4320 with 1 sample", "knot.ply --size 7680x4320 --samples 1"),
        ("7680 x 4320 with 16 samples", "knot.ply --size 7680x4320 --samples 16"),
    ] {
        let (seconds, peak) = whole_run(folder, &format!("render -o out.png {arguments}"));
        println!("{what}: {seconds:.1} s, {:.0} MB at peak", peak / 1e6);
    }
}

/// The shards run one after another, so their sum shows what splitting costs.
fn shards(folder: &Path) {
    let render = |options: &str| {
        let mut run =
            command(folder, LANCER, &format!("render --size 1920x1080 --samples 16 {options}"));
        timed(run.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/still-life.json"))).0
    };
    let whole = render("-o out.png");
    println!("in one piece: {whole:.2} s");
    for count in [4, 32] {
        let each = Vec::from_iter(
            (1..=count).map(|index| render(&format!("--shard {index}/{count} -o {index}.exr"))),
        );
        let parts: String = (1..=count).map(|index| format!(" {index}.exr")).collect();
        let (sum, merge) = (
            each.iter().sum::<f64>(),
            timed(&mut command(folder, LANCER, &format!("merge -o out.png{parts}"))).0,
        );
        println!(
            "{count} shards: {:.2} times the work, {:.2} s more each; the slowest takes {:.2} of the mean; merging {merge:.2} s",
            (sum + merge) / whole,
            (sum - whole) / f64::from(count),
            each.iter().copied().fold(0.0, f64::max) * f64::from(count) / sum,
        );
    }
}
