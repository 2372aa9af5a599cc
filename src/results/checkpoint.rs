//! Saves the front while the search runs, and starts a search from a saved one.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;

use super::{merge, verify};
use crate::cli::search_arguments::parse_duration;
use crate::cli::{console, failure::Failure};
use crate::pareto::{ObjectiveVector, Plan, Snapshot};
use crate::report::Format;
use crate::results::{self, RunRecord, SavedFront};
use crate::solve::Session;
use crate::{Error, Instance, Objective, Outcome, Problem, Result};

/// The first save comes this soon, and the waits then double up to the interval.
const FIRST_WAIT: Duration = Duration::from_millis(250);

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

    /// The plans to start from, with their exact vectors.
    pub fn resumed(
        &self,
        instance: &Instance,
        problem: &Problem,
    ) -> Result<Vec<(ObjectiveVector, Arc<Plan>)>> {
        let Some(path) = &self.resume else {
            return Ok(Vec::new());
        };
        let objectives = Objective::ALL
            .iter()
            .filter(|objective| problem.objectives.contains(objective));
        let asked = SavedFront {
            name: "this run".into(),
            run: RunRecord::of_problem(instance, problem),
            objectives: objectives.copied().collect(),
            ..SavedFront::default()
        };
        let both = [results::read(path)?, asked];
        merge::check_problems(&both)?;
        let [saved, asked] = both;
        let front = verify::verified(
            instance,
            SavedFront {
                run: asked.run,
                ..saved
            },
            None,
        )?;
        let entry = |plan: &results::PlanRecord| {
            let sites: Vec<u32> = plan.sites.iter().map(|&site| site as u32).collect();
            (front.vector(plan), Plan::new(&sites))
        };
        Ok(front.plans.iter().map(entry).collect())
    }

    /// `record` describes an outcome.
    pub fn saver<'a>(
        &'a self,
        session: &'a Session,
        record: &'a dyn Fn(&Outcome) -> SavedFront,
    ) -> Option<Saver<'a>> {
        let (path, wait) = (
            self.checkpoint.as_deref()?,
            FIRST_WAIT.min(self.checkpoint_every),
        );
        Some(Saver {
            path,
            session,
            record,
            longest_wait: self.checkpoint_every,
            wait,
            last: Instant::now(),
            saved: Arc::default(),
            has_warned: false,
        })
    }
}

pub struct Saver<'a> {
    path: &'a Path,
    session: &'a Session<'a>,
    record: &'a dyn Fn(&Outcome) -> SavedFront,
    longest_wait: Duration,
    wait: Duration,
    last: Instant,
    saved: Arc<Snapshot>,
    has_warned: bool,
}

impl Saver<'_> {
    /// A failure is only a warning, since the search can go on and the disk may recover.
    pub fn save_if_due(&mut self) {
        let snapshot = self.session.snapshot();
        if self.last.elapsed() < self.wait
            || snapshot.len() == 0
            || Arc::ptr_eq(&snapshot, &self.saved)
        {
            return;
        }
        match self.save() {
            Ok(()) => (self.saved, self.has_warned) = (snapshot, false),
            Err(cause) if !std::mem::replace(&mut self.has_warned, true) => {
                console::warning(format!(
                    "no checkpoint was saved, and the search goes on: {cause}"
                ));
            }
            Err(_) => {}
        }
        (self.last, self.wait) = (Instant::now(), (2 * self.wait).min(self.longest_wait));
    }

    /// Saves the whole front, whatever `--max-points` says.
    pub fn save(&self) -> Result<(), Error> {
        let front = (self.record)(&self.session.outcome(None)?);
        results::save(self.path, |sink| Format::Json.write(&[front], None, sink))
    }
}
