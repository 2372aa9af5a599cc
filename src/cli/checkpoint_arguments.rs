//! The arguments that save a search and resume one.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::console;
use super::failure::Failure;
use super::search_arguments::parse_duration;
use crate::{Format, Instance, Problem, Result, SavedFront, Solver};

#[derive(Args)]
#[command(next_help_heading = "Long runs")]
pub struct CheckpointArguments {
    /// Save the front to this file now and then, and at the end
    #[arg(long, value_name = "FILE.json")]
    checkpoint: Option<PathBuf>,

    /// The longest time between saves
    #[arg(long, value_name = "T", default_value = "10s", value_parser = parse_duration, requires = "checkpoint")]
    checkpoint_every: Duration,

    /// Start from a saved .json or .csv front, once it is verified; it may be the --checkpoint
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
}

impl CheckpointArguments {
    /// The file that is to be written.
    pub fn path(&self) -> Result<Option<&Path>, Failure> {
        match self.checkpoint.as_deref() {
            Some(path) if Format::of(path) != Some(Format::Json) => Err(Failure::Usage(
                "the name of a --checkpoint must end in .json".into(),
            )),
            path => Ok(path),
        }
    }

    /// The plans to start from.
    pub fn start(&self, instance: &Instance, problem: &Problem) -> Result<Vec<Vec<usize>>> {
        match &self.resume {
            Some(path) => SavedFront::read(path)?.starting_plans(instance, problem),
            None => Ok(Vec::new()),
        }
    }

    /// `solver`, with checkpoints if they were asked for.
    pub fn applied_to<'a>(&self, solver: Solver<'a>) -> Solver<'a> {
        match &self.checkpoint {
            Some(path) => solver.checkpoint(path, self.checkpoint_every, &console::warn_of),
            None => solver,
        }
    }
}
