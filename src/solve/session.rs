//! One search from set-up to outcome, which another thread can watch and feed while it runs.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::options::{Algorithm, Options};
use super::outcome::Outcome;
use crate::Result;
use crate::heuristic::{bvns, iterated_tabu};
use crate::instance::Instance;
use crate::pareto::{Batch, Front, Plan, Snapshot, hypervolume, representatives};
use crate::problem::{Model, Problem, evaluate};
use crate::runtime::{Control, Observer, Progress, StopReason};
use crate::simd::Kernels;
use crate::support::thread_pool::ThreadPool;

pub struct Session<'a> {
    instance: &'a Instance,
    options: &'a Options,
    model: Model<'a>,
    control: Control<'a>,
    pool: ThreadPool,
    start: Instant,
    resumed: Arc<Snapshot>,
}

impl<'a> Session<'a> {
    /// Starts the clock. Fails if the problem has no solution, or if an option is out of range.
    pub fn new(
        instance: &'a Instance,
        problem: &Problem,
        options: &'a Options,
        observer: Observer<'a>,
    ) -> Result<Self> {
        let start = Instant::now();
        options.check()?;
        let model = Model::new(instance, problem, Kernels::new(options.simd)?)?;
        options.check_against(&model)?;
        let is_finite =
            matches!(&options.algorithm, Algorithm::Bvns(bvns) if bvns.restarts.is_some());
        let control = Control::new(start, options, is_finite, model.reference.clone(), observer);
        let pool = ThreadPool::new(options.threads)?;
        Ok(Self {
            instance,
            options,
            model,
            control,
            pool,
            start,
            resumed: Arc::default(),
        })
    }

    /// Starts from plans that are feasible and exactly valued. The outcome will be no worse.
    pub fn resume(&mut self, batch: &Batch) {
        self.control.publish(batch);
        self.resumed = self.snapshot();
    }

    /// Searches until a stopping rule holds.
    pub fn search(&self) {
        let Self {
            model,
            options,
            control,
            pool,
            ..
        } = self;
        match &options.algorithm {
            _ if model.is_forced() => {
                let sites = &model.first_plan();
                control.publish(&[(evaluate(model, sites), Plan::new(sites))]);
            }
            Algorithm::Default => iterated_tabu::run(model, options, control, pool),
            Algorithm::Bvns(settings) => bvns::run(model, options, settings, control, pool),
        }
        control.stop(StopReason::Finished);
    }

    /// Searches on other threads while this one calls `watch`. That gets a function which waits
    /// for at most some time, and says whether the search has ended.
    pub fn search_while(&self, watch: impl FnOnce(&dyn Fn(Duration) -> bool)) {
        let (alive, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                let _until_done = alive;
                self.search();
            });
            watch(&|time| ended.recv_timeout(time) != Err(RecvTimeoutError::Timeout));
        });
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.control.archive.snapshot()
    }

    #[cfg(feature = "mpi")]
    pub fn control(&self) -> &Control<'a> {
        &self.control
    }

    /// The front so far, or at most `max_points` of it.
    pub fn outcome(&self, max_points: Option<usize>) -> Result<Outcome> {
        let (model, mut snapshot) = (&self.model, self.snapshot());
        if snapshot.len() == 0
            || !snapshot
                .vectors()
                .iter()
                .all(|vector| model.is_possible(vector))
        {
            return Err(self
                .instance
                .damage("a matrix holds values that are not distances"));
        }
        let volume = |snapshot: &Snapshot| hypervolume(snapshot.vectors(), &model.reference);
        // Thinning a full archive can cost more than a short run has gained.
        if self.control.was_bounded() && volume(&self.resumed) > volume(&snapshot) {
            snapshot = Arc::clone(&self.resumed);
        }
        if let Some(count) = max_points {
            let mut is_kept = vec![false; snapshot.len()];
            for index in representatives(snapshot.vectors(), &model.reference, count) {
                is_kept[index] = true;
            }
            snapshot = snapshot.filtered(&is_kept).into();
        }
        Ok(Outcome {
            front: Front::new(&model.objectives, &model.reference, &snapshot),
            elapsed: self.start.elapsed(),
            stopped_by: self.control.stopped_by().unwrap_or(StopReason::Cancelled),
            iterations: self.control.iterations(),
            steps: self.control.steps(),
            threads: self.pool.size(),
            simd: model.kernels.simd(),
            archive_full: self.control.was_bounded(),
        })
    }

    /// Tells the observer of the last improvement, and returns the outcome that was asked for.
    pub fn finish(&self) -> Result<Outcome> {
        self.control.report();
        self.outcome(self.options.max_points)
    }
}

/// Searches for the Pareto front.
///
/// Fails if the problem has no solution on this instance, or if an option is out of range.
pub fn solve(instance: &Instance, problem: &Problem, options: &Options) -> Result<Outcome> {
    solve_observed(instance, problem, options, &|_| {})
}

/// As [`solve`], telling `observer` of improvements, at least 5% apart in time.
///
/// The observer runs on the workers' threads, so it should be quick, and two calls can overlap.
pub fn solve_observed(
    instance: &Instance,
    problem: &Problem,
    options: &Options,
    observer: &(dyn Fn(&Progress) + Sync),
) -> Result<Outcome> {
    let session = Session::new(instance, problem, options, observer)?;
    session.search();
    session.finish()
}
