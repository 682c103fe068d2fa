//! lancer beside POV-Ray and a bare Whitted tracer on Embree, where those are installed:
//! `cargo bench --bench race [-- FILE.nff...]`.
//!
//! Whole processes are timed in turn, on all cores. Each ratio is the median over the turns. For each
//! scene, the tracer on Embree uses whichever of single rays, packets and streams is fastest.

#[path = "../common/mod.rs"]
#[expect(dead_code, reason = "the race writes its own files")]
mod common;
#[path = "../common/process.rs"]
mod process;
mod scenes;
mod stage;

use process::{LANCER, command, differing, median, timed};
use stage::Stage;
use std::path::Path;
use std::process::Command;

const SIZES: [u32; 2] = [1024, 2048];
const TURNS: usize = 5;

/// The source of the tracer on Embree.
const EMBREE_FILES: [(&str, &str); 4] = [
    ("main.cpp", include_str!("embree/main.cpp")),
    ("packets.h", include_str!("embree/packets.h")),
    ("single.h", include_str!("embree/single.h")),
    ("world.h", include_str!("embree/world.h")),
];
const EMBREE_MODES: [&str; 3] = ["single", "packets", "streams"];

struct Rival {
    name: &'static str,
    is_installed: bool,
    ratios: Vec<f64>,
}

/// A rival's ways of rendering one scene, each with its name.
type Entries = Vec<(&'static str, Command)>;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let installed = [
        ("Embree", compile_embree_tracer(folder)),
        ("POV-Ray", succeeds(command(folder, "povray", "--version"))),
    ];
    let files = process::arguments();
    let read = |file: &String| Stage::from_nff(&std::fs::read_to_string(file).expect(file));
    let stages: Vec<(&str, Stage)> = match files.is_empty() {
        true => scenes::generated().into(),
        false => files.iter().map(|file| (file.rsplit('/').next().unwrap(), read(file))).collect(),
    };
    for size in SIZES {
        println!("{size} x {size}");
        let mut rivals =
            installed.map(|(name, is_installed)| Rival { name, is_installed, ratios: Vec::new() });
        // POV-Ray would take most of an hour at the larger size.
        rivals[1].is_installed &= size == SIZES[0];
        race_all(folder, size, &stages, files.is_empty(), &mut rivals);
        for Rival { name, ratios, .. } in rivals.iter().filter(|rival| rival.is_installed) {
            let logarithms = ratios.iter().map(|ratio| ratio.ln());
            let mean = (logarithms.sum::<f64>() / ratios.len() as f64).exp();
            println!("{mean:.2} times as fast as {name}, in the geometric mean");
        }
    }
    for (name, _) in installed.iter().filter(|(_, is_installed)| !is_installed) {
        println!("{name} is not installed");
    }
}

fn succeeds(mut command: Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

/// Compiles the tracer on Embree for this very processor, and tells whether that could be done.
fn compile_embree_tracer(folder: &Path) -> bool {
    for (name, text) in EMBREE_FILES {
        std::fs::write(folder.join(name), text).unwrap();
    }
    let widest = if cfg!(target_arch = "x86_64") { "-mprefer-vector-width=512" } else { "" };
    let options = format!("-O3 -march=native {widest} -ffast-math -fopenmp-simd -std=c++17");
    succeeds(command(
        folder,
        "c++",
        &format!("{options} -pthread main.cpp -o embree -lembree3 -lm"),
    ))
}

fn race_all(
    folder: &Path,
    size: u32,
    stages: &[(&str, Stage)],
    with_terrain: bool,
    rivals: &mut [Rival; 2],
) {
    let lancer = |options: &str| {
        command(folder, LANCER, &format!("render -o ours.ppm --size {size}x{size} {options}"))
    };
    let embree = |mode| {
        let arguments = format!("scene.nff {size} theirs.ppm {mode}");
        (mode, command(folder, folder.join("embree"), &arguments))
    };
    let povray = |options: &str| {
        let output = format!("+Otheirs.ppm +FP +W{size} +H{size} -D File_Gamma=1");
        vec![("", command(folder, "povray", &format!("+Iscene.pov {output} {options}")))]
    };
    for (name, stage) in stages {
        std::fs::write(folder.join("scene.nff"), stage.nff()).unwrap();
        std::fs::write(folder.join("scene.pov"), stage.pov()).unwrap();
        let ours = lancer("scene.nff --sampler regular --samples 1 --filter box");
        let entries = [EMBREE_MODES.map(embree).into(), povray("-A")];
        race(name, folder, ours, rivals.iter_mut().zip(entries));
    }
    if with_terrain && rivals[1].is_installed {
        // The tracer on Embree has no textures. At threshold 0 POV-Ray takes 4 x 4 samples everywhere.
        scenes::write_terrain(folder);
        let entries = rivals[1..].iter_mut().zip([povray("+A0.0 +AM1 +R4")]);
        race("terrain", folder, lancer("scene.json"), entries);
    }
}

fn race<'a>(
    name: &str,
    folder: &Path,
    mut ours: Command,
    rivals: impl Iterator<Item = (&'a mut Rival, Entries)>,
) {
    let mut row =
        format!("{name:12} lancer {:6.3} s", median((0..TURNS).map(|_| timed(&mut ours).0)));
    for (rival, entries) in rivals.filter(|(rival, _)| rival.is_installed) {
        let (mode, mut theirs) = fastest(entries);
        let ratio = median((0..TURNS).map(|_| timed(&mut theirs).0 / timed(&mut ours).0));
        row += &format!(
            " | {ratio:5.2}x {} {mode:7} {:4.1}% of the picture differs",
            rival.name,
            100.0 * differing(["ours.ppm", "theirs.ppm"].map(|name| folder.join(name)))
        );
        rival.ratios.push(ratio);
    }
    println!("{row}");
}

/// The entry with the shortest time in three turns.
fn fastest(mut entries: Entries) -> (&'static str, Command) {
    let mut best = (f64::INFINITY, 0);
    let turns = if entries.len() > 1 { 3 * entries.len() } else { 0 };
    for index in (0..entries.len()).cycle().take(turns) {
        let seconds = timed(&mut entries[index].1).0;
        if seconds < best.0 {
            best = (seconds, index);
        }
    }
    entries.swap_remove(best.1)
}
