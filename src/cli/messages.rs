//! Output and messages for the user. Unlike `println!`, nothing here panics when a stream is
//! closed.

use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

/// Why a command did not finish.
pub enum Failure {
    Library(lancer::Error),
    Message(String),
    /// The options do not go together.
    Usage(&'static str),
    /// A picture has been graded and is not right. The report has said why.
    NotPassed,
    /// The command was stopped by a signal.
    Stopped {
        signal: u8,
        message: String,
    },
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<lancer::Error> for Failure {
    fn from(error: lancer::Error) -> Self {
        Self::Library(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        match self {
            Self::Library(error) => show(&error),
            Self::Message(message) => tell(format!("error: {message}")),
            Self::Usage(message) => {
                tell(format!("error: {message}"));
                return ExitCode::from(2);
            }
            Self::NotPassed => return ExitCode::from(3),
            Self::Stopped { signal, message } => {
                tell(message);
                return ExitCode::from(128 + signal);
            }
        }
        ExitCode::FAILURE
    }
}

/// Writes a result to standard output. A broken pipe is not an error, since a reader such as `head`
/// closes the pipe when it has read enough.
pub fn print(result: impl AsRef<[u8]>) -> Outcome {
    match io::stdout().write_all(result.as_ref()).and_then(|()| io::stdout().flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {cause}").into())
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &lancer::Value) -> Outcome {
    print(format!("{value:#}\n"))
}

pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Writes errors or warnings, in colour on a terminal.
pub fn show(diagnostics: &impl Display) {
    let is_colored = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    tell(if is_colored { format!("{diagnostics:#}\n") } else { format!("{diagnostics}\n") });
}

/// A progress bar that estimates the time left. It shows only on a terminal, and is cleared when
/// dropped.
pub struct Progress(ProgressBar);

impl Progress {
    const STEPS: u64 = 10_000;

    pub fn new(label: impl Into<String>) -> Self {
        let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%, {eta} left")
            .expect("the template is valid");
        Self(
            ProgressBar::new(Self::STEPS)
                .with_style(style.progress_chars("=> "))
                .with_message(label.into()),
        )
    }

    /// Writes a warning above the bar.
    pub fn warn(&self, warning: &impl Display) {
        self.0.suspend(|| show(warning));
    }

    pub fn set(&self, share: f64) {
        let position = (share * Self::STEPS as f64) as u64;
        if position > self.0.position() {
            self.0.set_position(position);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Formats a count with its noun, as in "1 light" or "12,345 triangles".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

/// Names the files that were written, as in "a.png" or "a-0001.png to a-0048.png".
pub fn listed(files: &[std::path::PathBuf]) -> String {
    match files {
        [first, .., last] => format!("{} to {}", first.display(), last.display()),
        _ => files.iter().map(|file| file.display().to_string()).collect(),
    }
}
