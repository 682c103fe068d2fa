//! `lancer new`

use super::messages::{Outcome, tell};
use lancer::Destination;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write into; it is made if need be
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: &Arguments) -> Outcome {
    let schema = format!("{:#}\n", lancer::schema());
    let files: [(&str, &[u8]); 4] = [
        ("scene.json", include_bytes!("starter.json")),
        ("scene.schema.json", schema.as_bytes()),
        ("textures/planet.jpg", include_bytes!("../../textures/planet.jpg")),
        ("textures/planet-height.png", include_bytes!("../../textures/planet-height.png")),
    ];
    if let Some(taken) =
        files.iter().map(|(name, _)| folder.join(name)).find(|path| path.symlink_metadata().is_ok())
    {
        return Err(format!("`{}` exists already; choose another folder", taken.display()).into());
    }
    for (name, bytes) in files {
        Destination::with_folder(folder.join(name))?.write(|file| file.write_all(bytes))?;
    }
    tell(format!(
        "Wrote a starter scene. To render it:\n  lancer render {:?}",
        folder.join("scene.json")
    ));
    Ok(())
}
