//! `lancer new`

use super::messages::{Outcome, tell};
use lancer::Destination;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

const SCENE: &str = "scene.json";

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write into; it is made if need be
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: &Arguments) -> Outcome {
    let schema = format!("{:#}\n", lancer::schema());
    // The scene comes last, so that a folder which has it is complete.
    let files: [(&str, &[u8]); 4] = [
        ("scene.schema.json", schema.as_bytes()),
        ("textures/planet.jpg", include_bytes!("../../textures/planet.jpg")),
        ("textures/planet-height.png", include_bytes!("../../textures/planet-height.png")),
        (SCENE, include_bytes!("starter.json")),
    ];
    // A run that was killed may have written the first files, and those must not block the next.
    let is_written = |name: &str, bytes: &[u8]| name != SCENE && holds(&folder.join(name), bytes);
    let lacking = files.into_iter().filter(|(name, bytes)| !is_written(name, bytes));
    let lacking = Vec::from_iter(lacking.map(|(name, bytes)| (folder.join(name), bytes)));
    if let Some((taken, _)) = lacking.iter().rfind(|(path, _)| exists(path)) {
        return Err(format!("`{}` exists already; choose another folder", taken.display()).into());
    }
    write_all_or_none(&lacking)?;
    tell(format!("Wrote a starter scene. To render it:\n  lancer render {:?}", folder.join(SCENE)));
    Ok(())
}

/// Writes new files, and makes their folders. If any fails, all that was made is removed again.
fn write_all_or_none(files: &[(PathBuf, &[u8])]) -> Outcome {
    let mut made = Vec::new();
    let written = files.iter().try_for_each(|(path, bytes)| {
        for folder in Vec::from_iter(path.ancestors().skip(1)).into_iter().rev() {
            // This fails if the folder exists. Any other cause is met again below, and reported.
            made.extend(fs::create_dir(folder).map(|()| folder));
        }
        Destination::with_folder(path)?.write(|file| file.write_all(bytes))?;
        made.push(path);
        Ok(())
    });
    if written.is_err() {
        for path in made.into_iter().rev() {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
    }
    written
}

/// Unlike [`Path::exists`], this counts a link that leads nowhere.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn holds(file: &Path, bytes: &[u8]) -> bool {
    file.is_file() && fs::read(file).is_ok_and(|found| found == bytes)
}
