//! The default search: a VNS whose local search is a tabu walk steered along the front, followed by
//! Pareto local search. `docs/algorithms.md` describes it.

mod aim;
mod crew;
mod effort;
mod explorer;
mod levels;
mod parts;
mod starts;
mod tabu;
mod walker;

use std::sync::OnceLock;

use self::crew::{Crew, Job};
use self::effort::{Effort, Return};
use self::levels::Levels;
#[cfg(feature = "unstable")]
pub use self::parts::Part;
pub use self::parts::Parts;
use crate::moves::Spread;
use crate::runtime::{SearchContext, StopReason};
use crate::support::thread_pool::ThreadPool;

/// Under a work budget, at most this many tasks read one snapshot.
const LONGEST_ROUND: u64 = 64;

pub fn run(context: SearchContext, parts: Parts) {
    let SearchContext { model, control, .. } = context;
    let pool = &control.pool;
    let spread: Spread =
        &|strips, fill| pool.for_each(strips, |strip| fill(strip) && !control.should_stop());
    let Some(levels) = Levels::new(model, parts, spread) else {
        return;
    };
    let [exact, sketch] =
        [&levels.exact, &levels.sketch].map(|level| Some(level.as_ref()?.model(model)));
    let job = Job {
        model,
        exact: exact.as_ref(),
        sketch: sketch.as_ref(),
        control,
        seed: context.seed,
        island: context.island,
        parts: parts,
    };
    match context.iterations {
        None => run_freely(job, pool),
        Some(budget) => run_in_rounds(job, budget, pool),
    }
}

/// Each worker starts its next task from the newest archive, and waits for no other.
fn run_freely(job: Job, pool: &ThreadPool) {
    let hire = || (Crew::new(job), Effort::default());
    pool.share(
        &mut pool.workers(),
        0..u64::MAX,
        hire,
        |(crew, effort), task| {
            let snapshot = job.control.archive.snapshot();
            let is_opening = task < pool.size() as u64;
            if let Some(found) = crew.run(task, snapshot, (!is_opening).then_some(effort)) {
                effort.record(found);
            }
            job.control.bound_archive();
            !job.control.should_stop()
        },
    );
}

/// A task's result depends only on its number and on the rounds before its own.
fn run_in_rounds(job: Job, budget: u64, pool: &ThreadPool) {
    let (mut seats, mut effort, mut done) = (pool.workers(), Effort::default(), 0);
    loop {
        let size = (done / 8).clamp(2, LONGEST_ROUND).min(budget - done);
        let snapshot = job.control.archive.snapshot();
        let returns: Vec<OnceLock<Return>> = (0..size).map(|_| OnceLock::new()).collect();
        pool.share(
            &mut seats,
            done..done + size,
            || Crew::new(job),
            |crew, task| {
                if let Some(found) = crew.run(task, snapshot.clone(), (done > 0).then_some(&effort))
                {
                    returns[(task - done) as usize].get_or_init(|| found);
                }
                !job.control.should_stop()
            },
        );
        (returns.into_iter().filter_map(OnceLock::into_inner))
            .for_each(|found| effort.record(found));
        done += size;
        job.control.bound_archive();
        if job.control.should_stop() {
            return;
        }
        if done == budget {
            return job.control.stop(StopReason::Iterations);
        }
    }
}
