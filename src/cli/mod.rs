//! The commands: arguments, progress and messages. No compatibility promise covers this module.

mod checkpoint_arguments;
mod compile;
mod console;
mod failure;
mod front;
mod front_files;
mod input;
mod interrupt;
mod problem_arguments;
#[cfg(test)]
mod reference_tests;
mod run;
mod search_arguments;
mod site_list;
mod values;

use std::process::ExitCode;

use clap::Parser;

use self::failure::exit_code;

/// The whole of `biopm-compile`.
pub fn compile() -> ExitCode {
    exit_code(compile::execute(&compile::Arguments::parse()))
}

/// The whole of `biopm-run`.
pub fn run() -> ExitCode {
    exit_code(run::execute(&run::Arguments::parse()))
}

/// The whole of `biopm-front`.
pub fn front() -> ExitCode {
    exit_code(front::execute(&front::Arguments::parse()))
}
