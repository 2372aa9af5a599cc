//! The search methods, their stopping rules and their threads.

#[cfg(test)]
mod constrained_tests;
mod options;
mod session;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use self::options::{Algorithm, Bvns, Options};
pub use self::session::Session;
use crate::Result;
#[cfg(feature = "unstable")]
pub use crate::heuristic::iterated_tabu::Part;
use crate::instance::Instance;
use crate::pareto::Front;
use crate::problem::Problem;
use crate::runtime::{Progress, StopReason};
use crate::simd::Simd;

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
    /// The number of whole swap neighbourhoods scanned, which `bvns` never does.
    pub steps: u64,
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
