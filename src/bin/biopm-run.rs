//! The `biopm-run` command.

fn main() -> std::process::ExitCode {
    biopm::cli::run()
}
