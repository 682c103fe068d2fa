//! `lancer grade`

use super::messages::{Failure, Outcome, print, print_json, tell};
use super::threads;
use lancer::course::Assignment;
use lancer::{Destination, Format};
use std::path::PathBuf;

/// The arguments that choose an assignment and its scene.
#[derive(clap::Args)]
pub struct AssignmentArguments {
    /// An assignment's folder, which knows its seed; or its name or number, such as spheres or 2
    #[arg(value_name = "ASSIGNMENT", value_hint = clap::ValueHint::DirPath)]
    assignment: PathBuf,
    /// The seed that the course was written with [default: that of the folder, or none]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    seed: Option<String>,
    /// Take the assignment's warm-up scene, and not its graded one
    #[arg(long)]
    warm_up: bool,
}

impl AssignmentArguments {
    pub fn assignment(&self) -> Outcome<Assignment> {
        let found = match Assignment::in_folder(&self.assignment)? {
            Some(found) => found,
            None => nearby(Assignment::named(&self.assignment.to_string_lossy())?)?,
        };
        let seed = self.seed.as_deref().or(found.seed());
        Ok(found.clone().with_seed(seed).warm_up(self.warm_up))
    }
}

/// An assignment with the seed of the course that the command is run in, if it is run in one.
fn nearby(named: Assignment) -> Outcome<Assignment> {
    let found = Assignment::in_folder(".")?.or(Assignment::in_folder(named.folder())?);
    Ok(named.with_seed(found.as_ref().and_then(Assignment::seed)))
}

#[derive(clap::Args)]
#[command(after_help = "The exit code is 0 if the picture passes, and 3 if it does not.")]
pub struct Arguments {
    #[command(flatten)]
    assignment: AssignmentArguments,
    /// Your picture, such as a PPM or a PNG
    image: PathBuf,
    /// Also draw your picture, the target, and where they differ
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    threads::start_with_current(None)?;
    let assignment = arguments.assignment.assignment()?;
    if let Some(output) = &arguments.output {
        Format::of(output)?;
        Destination::new(output)?.spare(std::slice::from_ref(&arguments.image))?;
    }
    let grade = assignment.grade(&arguments.image)?;
    match arguments.json {
        true => print_json(&grade.to_json())?,
        false => print(format!("{grade}\n"))?,
    }
    match (&arguments.output, grade.sheet()) {
        (Some(output), Some(sheet)) => sheet.save(output)?,
        (Some(output), None) => {
            tell(format!("{} was not written, as the sizes differ.", output.display()))
        }
        (None, Some(_)) if !grade.passed() && !arguments.json => {
            tell("\nAdd -o sheet.png to see your picture beside the target.");
        }
        (None, _) => {}
    }
    if grade.passed() { Ok(()) } else { Err(Failure::NotPassed) }
}
