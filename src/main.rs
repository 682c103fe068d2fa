//! The `lancer` command.

mod cli;

fn main() -> std::process::ExitCode {
    #[cfg(unix)]
    cli::memory::report_exhaustion();
    cli::heap::prepare_main_thread();
    cli::run()
}
