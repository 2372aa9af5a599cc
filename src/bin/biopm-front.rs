//! The `biopm-front` command.

fn main() -> std::process::ExitCode {
    biopm::cli::front()
}
