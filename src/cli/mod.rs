//! The commands: arguments, progress and messages. No compatibility promise covers this module.

mod checkpoint;
#[cfg_attr(not(feature = "mpi"), path = "no_cluster.rs")]
mod cluster;
mod compile;
mod console;
mod destinations;
mod front;
mod front_files;
mod input;
mod interrupt;
mod problem_arguments;
mod run;
mod search_arguments;
mod site_list;
mod values;

use std::process::ExitCode;

use clap::Parser;

use crate::Error;

const EXIT_STATUS: &str = "Exit status: 0 done, 1 bad input or I/O, 2 bad usage, 130 interrupted.";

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

/// Why a command did not end normally.
enum Failure {
    Input(Error),
    Usage(String),
    Interrupted,
    /// Another process has said why.
    Elsewhere,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Usage { detail } => Self::Usage(console::worded(&detail)),
            Error::Cancelled => Self::Interrupted,
            _ => Self::Input(error),
        }
    }
}

fn exit_code(result: Result<(), Failure>) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Input(error)) => {
            console::error(console::worded(&error.message()));
            ExitCode::from(1)
        }
        Err(Failure::Usage(message)) => {
            console::error(format!("{message}\n\nFor more information, try '--help'."));
            ExitCode::from(2)
        }
        Err(Failure::Elsewhere) => ExitCode::from(1),
        Err(Failure::Interrupted) => ExitCode::from(130),
    }
}
