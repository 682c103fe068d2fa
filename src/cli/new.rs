//! `lancer new`

use super::messages::{Outcome, tell};
use super::new_files::{exists, holds, write_all_or_none};
use std::path::PathBuf;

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
