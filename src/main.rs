//! The `lancer` command.

mod cli;

fn main() -> std::process::ExitCode {
    cli::heap::prepare_main_thread();
    cli::run()
}
