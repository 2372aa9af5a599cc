//! The `biopm-compile` command.

fn main() -> std::process::ExitCode {
    biopm::cli::compile()
}
