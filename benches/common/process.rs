//! Timing whole programs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

pub const LANCER: &str = env!("CARGO_BIN_EXE_lancer");

/// A program in a folder. The arguments are separated by spaces.
pub fn command(folder: &Path, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

/// The seconds from start to exit, and the standard output.
pub fn timed(command: &mut Command) -> (f64, Vec<u8>) {
    let started = Instant::now();
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (started.elapsed().as_secs_f64(), output.stdout)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The words after `cargo bench --bench NAME --`.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect()
}

/// The share of two pictures' values that are more than 16 of 255 apart.
#[allow(dead_code, reason = "only the benchmarks with a rival compare pictures")]
pub fn differing(files: [PathBuf; 2]) -> f64 {
    let [ours, theirs] = files.map(|file| image::open(file).unwrap().into_rgb8());
    let count = ours.iter().zip(theirs.iter()).filter(|(a, b)| a.abs_diff(**b) > 16).count();
    count as f64 / ours.len() as f64
}
