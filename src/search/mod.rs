//! The search methods, their stopping rules and their threads.

mod bvns;
#[cfg(test)]
mod constrained_tests;
mod control;
mod default;
mod options;
mod team;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use self::control::Control;
pub use self::control::{Progress, StopReason};
#[cfg(feature = "unstable")]
pub use self::default::Part;
pub use self::options::{Algorithm, Bvns, Options};
use self::team::Team;
use crate::Result;
use crate::front::{Front, Plan, representatives};
use crate::instance::Instance;
use crate::kernel::{Kernels, Simd};
use crate::solution::{Model, Problem, evaluate};

/// A front, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plans found; never empty.
    pub front: Front,
    /// How long the search took, set-up included.
    pub elapsed: Duration,
    /// Why it ended.
    pub stopped_by: StopReason,
    /// The number of local searches made.
    pub iterations: u64,
    /// The number of threads used.
    pub threads: usize,
    /// The instruction set used.
    pub simd: Simd,
    /// Whether a three-objective front passed 10,000 points, and was thinned to bound its memory.
    pub archive_full: bool,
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
    let start = Instant::now();
    options.check()?;
    let model = Model::new(instance, problem, Kernels::new(options.simd)?)?;
    options.check_against(&model)?;
    let is_finite = matches!(&options.algorithm, Algorithm::Bvns(bvns) if bvns.restarts.is_some());
    let control = Control::new(start, options, is_finite, &model.reference, observer);
    let threads = options.thread_count();
    if model.is_forced() {
        let sites = &model.first_plan();
        control.publish(&[(evaluate(&model, sites), Plan::new(sites))]);
    } else {
        let team = Team::new(threads)?;
        match &options.algorithm {
            Algorithm::Default => default::run(&model, options, &control, &team),
            Algorithm::Bvns(settings) => bvns::run(&model, options, settings, &control, &team),
        }
    }
    control.report();
    let mut snapshot = control.archive.snapshot();
    let is_damaged =
        snapshot.len() == 0 || !snapshot.keys().iter().all(|key| model.is_possible(key));
    if is_damaged {
        return Err(instance.damage("a matrix holds values that are not distances"));
    }
    if let Some(count) = options.max_points {
        let mut is_kept = vec![false; snapshot.len()];
        (representatives(snapshot.keys(), &model.reference, count).into_iter())
            .for_each(|index| is_kept[index] = true);
        snapshot = snapshot.filtered(&is_kept).into();
    }
    let front = Front::new(&model.objectives, &model.reference, &snapshot);
    Ok(Outcome {
        front,
        elapsed: start.elapsed(),
        stopped_by: control.stopped_by().unwrap_or(StopReason::Finished),
        iterations: control.iterations(),
        threads,
        simd: model.kernels.simd(),
        archive_full: control.was_bounded(),
    })
}
