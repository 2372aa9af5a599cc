//! One thread's means of running a task, on either level.

use std::sync::Arc;

use super::effort::{Effort, Return};
use super::explorer::Explorer;
use super::parts::Parts;
use crate::pareto::Snapshot;
use crate::problem::Model;
use crate::runtime::Control;
use crate::runtime::Island;

/// What all threads share.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub model: &'a Model<'a>,
    /// The model with all that tables need, unless it is too large.
    pub exact: Option<&'a Model<'a>>,
    /// The model with its customers merged.
    pub sketch: Option<&'a Model<'a>>,
    pub control: &'a Control<'a>,
    pub seed: u64,
    pub island: Island,
    pub parts: Parts,
}

pub struct Crew<'a> {
    job: Job<'a>,
    /// On the model itself and on its sketch; each is built when first needed.
    explorers: [Option<Explorer<'a>>; 2],
}

impl<'a> Crew<'a> {
    pub fn new(job: Job<'a>) -> Self {
        Self {
            job,
            explorers: [None, None],
        }
    }

    /// Runs a task from `snapshot`; without `effort`, one that needs no front to start from.
    pub fn run(
        &mut self,
        task: u64,
        snapshot: Arc<Snapshot>,
        effort: Option<&Effort>,
    ) -> Option<Return> {
        let job = self.job;
        let mut random = job.island.stream(job.seed, task);
        let effort = effort.filter(|_| snapshot.len() > 0);
        let choice = effort.map(|effort| effort.choose(job.model.objectives.len(), &mut random));
        let wants_sketch = choice.is_none_or(|choice| choice.on_sketch) || job.exact.is_none();
        let sketch = job.sketch.filter(|_| wants_sketch);
        let explorer = self.explorers[usize::from(sketch.is_some())]
            .get_or_insert_with(|| Explorer::new(job, sketch));
        explorer.begin(snapshot, random);
        match choice {
            Some(choice) => explorer.improve(choice.extreme),
            None => explorer.open((task + job.island.index) as usize),
        }
        let (gain, work) = explorer.finish();
        job.control.count_iteration();
        choice.map(|choice| Return { choice, gain, work })
    }
}
