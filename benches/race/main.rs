//! lancer beside POV-Ray and a bare Whitted tracer on Embree, where those are installed:
//! `cargo bench --bench race [-- FILE.nff...]`.
//!
//! Whole processes are timed in turn, on all cores. Each ratio is the median over the turns.

#[path = "../common/mod.rs"]
#[expect(dead_code, reason = "the race writes its own files")]
mod common;
#[path = "../common/process.rs"]
mod process;
mod scenes;
mod stage;

use process::{LANCER, command, median, timed};
use stage::Stage;
use std::path::Path;
use std::process::Command;

const SIZE: u32 = 1024;
const TURNS: usize = 5;

struct Rival {
    name: &'static str,
    is_installed: bool,
    ratios: Vec<f64>,
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let runs = |command: &mut Command| command.output().is_ok_and(|output| output.status.success());
    std::fs::write(folder.join("embree.cpp"), include_str!("embree.cpp")).unwrap();
    let compile = "-O3 -march=native -std=c++17 -pthread embree.cpp -o embree -lembree3";
    let mut rivals = [
        ("Embree", runs(&mut command(folder, "c++", compile))),
        ("POV-Ray", runs(&mut command(folder, "povray", "--version"))),
    ]
    .map(|(name, is_installed)| Rival { name, is_installed, ratios: Vec::new() });

    let files = process::arguments();
    let read = |file: &String| Stage::from_nff(&std::fs::read_to_string(file).expect(file));
    let stages: Vec<(&str, Stage)> = match files.is_empty() {
        true => scenes::generated().into(),
        false => files.iter().map(|file| (file.rsplit('/').next().unwrap(), read(file))).collect(),
    };
    let lancer = |options: &str| {
        command(folder, LANCER, &format!("render -o ours.ppm --size {SIZE}x{SIZE} {options}"))
    };
    let povray = |options: &str| {
        command(
            folder,
            "povray",
            &format!("+Iscene.pov +Otheirs.ppm +FP +W{SIZE} +H{SIZE} -D File_Gamma=1 {options}"),
        )
    };
    for (name, stage) in stages {
        std::fs::write(folder.join("scene.nff"), stage.nff()).unwrap();
        std::fs::write(folder.join("scene.pov"), stage.pov()).unwrap();
        let embree =
            command(folder, folder.join("embree"), &format!("scene.nff {SIZE} theirs.ppm"));
        let ours = lancer("scene.nff --sampler regular --samples 1 --filter box");
        race(name, folder, ours, rivals.iter_mut().zip([embree, povray("-A")]));
    }
    if files.is_empty() {
        // The tracer on Embree has no textures. At threshold 0 POV-Ray takes 4 x 4 samples everywhere.
        scenes::write_terrain(folder);
        race(
            "terrain",
            folder,
            lancer("scene.json"),
            rivals[1..].iter_mut().zip([povray("+A0.0 +AM1 +R4")]),
        );
    }
    for Rival { name, ratios, .. } in rivals {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        match ratios.is_empty() {
            true => println!("{name} is not installed"),
            false => println!("{mean:.2} times as fast as {name}, in the geometric mean"),
        }
    }
}

fn race<'a>(
    name: &str,
    folder: &Path,
    mut ours: Command,
    rivals: impl Iterator<Item = (&'a mut Rival, Command)>,
) {
    let mut row =
        format!("{name:12} lancer {:6.3} s", median((0..TURNS).map(|_| timed(&mut ours).0)));
    for (rival, mut theirs) in rivals.filter(|(rival, _)| rival.is_installed) {
        let ratio = median((0..TURNS).map(|_| timed(&mut theirs).0 / timed(&mut ours).0));
        row += &format!(
            " | {ratio:5.2}x {}, {:4.1}% of the picture differs",
            rival.name,
            100.0 * differing(folder)
        );
        rival.ratios.push(ratio);
    }
    println!("{row}");
}

/// The share of the two pictures' values that are more than 16 of 255 apart.
fn differing(folder: &Path) -> f64 {
    let [ours, theirs] =
        ["ours.ppm", "theirs.ppm"].map(|name| image::open(folder.join(name)).unwrap().into_rgb8());
    ours.iter().zip(theirs.iter()).filter(|(a, b)| a.abs_diff(**b) > 16).count() as f64
        / ours.len() as f64
}
