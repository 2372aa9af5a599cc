//! What a search returns.

use std::time::Duration;

use crate::pareto::Front;
use crate::runtime::StopReason;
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
    /// False if the run was stopped before its first local search ended. The front then holds little
    /// more than greedy plans, and those that it started from.
    pub has_searched: bool,
    /// The steps of the default search: annealing moves tried, or whole neighbourhoods scanned.
    pub steps: u64,
}
