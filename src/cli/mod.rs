//! Arguments, progress and messages. Results go to standard output and all else to standard error.

mod check;
mod compare;
mod course;
mod diff;
mod draw;
mod experiment;
mod explain;
mod grade;
pub mod heap;
mod integrate;
#[cfg(unix)]
pub mod memory;
mod merge;
mod messages;
mod new;
mod new_files;
mod pattern;
mod raster;
mod render;
mod scene_args;
mod shell;
mod signals;
mod slip;
mod stats_file;
mod submit;
mod threads;
mod values;
mod view;

use clap::{CommandFactory, Parser, Subcommand};
use messages::{Failure, print};
use std::process::ExitCode;

/// A Whitted-style ray tracer.
#[derive(Parser)]
#[command(
    name = "lancer",
    version,
    after_help = "To begin: lancer new first && lancer render first/scene.json"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Render a scene or a model to an image
    Render(render::Arguments),
    /// Report a scene's errors and summarise it, without rendering
    Check(check::Arguments),
    /// Write a starter scene, with its textures, into a folder
    New(new::Arguments),
    /// Show a scene in a browser, and render it again whenever it is saved
    View(view::Arguments),
    /// Print why a pixel has its colour
    Explain(explain::Arguments),
    /// Write ten assignments for a student, and the scenes of the lessons, into a folder
    Course(course::Arguments),
    /// Judge a student's picture for an assignment, and name the likely slip
    Grade(grade::Arguments),
    /// List an assignment's common slips, or draw the picture that they give
    Slip(slip::Arguments),
    /// Draw a scene with the raster pipeline, by any of six visibility algorithms
    Raster(raster::Arguments),
    /// Work through a line, a circle, clipping or filling, step by step
    Draw(draw::Arguments),
    /// Measure samplers and filters on a scene, and write a report
    Compare(compare::Arguments),
    /// Measure samplers on functions whose integrals are known
    Integrate(integrate::Arguments),
    /// Measure or draw a sampler's points, or your own
    Pattern(pattern::Arguments),
    /// Measure how two images differ
    Diff(diff::Arguments),
    /// Put together the parts that `render --shard` has made
    Merge(merge::Arguments),
    /// Render on a Slurm cluster, or finish such a render
    Submit(submit::Arguments),
    /// Print the scene format's JSON Schema
    Schema,
    /// Print a script that completes lancer's arguments in a shell
    Completions { shell: clap_complete::Shell },
}

/// The exit code is 0 when done, 1 for bad input or failed output, 2 for wrong usage, and 3 for a
/// picture that `grade` does not pass.
pub fn run() -> ExitCode {
    let words = draw::with_minus_signs(std::env::args_os().collect());
    let outcome = match Arguments::parse_from(words).command {
        Command::Render(arguments) => render::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::New(arguments) => new::run(&arguments),
        Command::View(arguments) => view::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Course(arguments) => course::run(&arguments),
        Command::Grade(arguments) => grade::run(&arguments),
        Command::Slip(arguments) => slip::run(&arguments),
        Command::Raster(arguments) => raster::run(&arguments),
        Command::Draw(arguments) => draw::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Integrate(arguments) => integrate::run(&arguments),
        Command::Pattern(arguments) => pattern::run(&arguments),
        Command::Diff(arguments) => diff::run(&arguments),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Submit(arguments) => submit::run(&arguments),
        Command::Schema => print(format!("{:#}\n", lancer::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lancer", &mut script);
            print(script)
        }
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
