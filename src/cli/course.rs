//! `lancer course`

use super::messages::{Outcome, counted, tell};
use super::new_files::{exists, holds, write_all_or_none};
use super::threads;
use lancer::course::{self, Assignment};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write into; it is made if need be, and no file in it is overwritten
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
    /// Any text, such as a student's number, which gives other scenes [default: the folder's, or none]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    seed: Option<String>,
}

pub fn run(Arguments { folder, seed }: &Arguments) -> Outcome {
    threads::start_with_current(None)?;
    let files = course::files(seed_for(folder, seed.clone())?.as_deref());
    let files = files.iter().map(|(name, bytes)| (folder.join(name), &bytes[..]));
    let (present, lacking): (Vec<_>, Vec<_>) = files.partition(|(path, _)| exists(path));
    write_all_or_none(&lacking)?;
    for (path, _) in present.iter().filter(|(path, bytes)| !holds(path, bytes)) {
        tell(format!("Kept {}, which differs from the course's.", path.display()));
    }
    let written = counted(lacking.len() as u64, "file");
    tell(format!("Wrote {written}. Begin with {}", folder.join("COURSE.md").display()));
    Ok(())
}

/// The seed to write with. A folder that holds a course already keeps its own, since two seeds'
/// files must not be mixed.
fn seed_for(folder: &Path, given: Option<String>) -> Outcome<Option<String>> {
    for assignment in Assignment::all() {
        let Some(found) = Assignment::in_folder(folder.join(assignment.folder()))? else {
            continue;
        };
        if given.is_some() && assignment.with_seed(given.as_deref()).seed() != found.seed() {
            let seed =
                found.seed().map_or("no seed".to_owned(), |seed| format!("the seed {seed:?}"));
            let place = folder.display();
            return Err(
                format!("`{place}` holds a course with {seed}; choose another folder").into()
            );
        }
        return Ok(found.seed().map(str::to_owned));
    }
    Ok(given)
}
