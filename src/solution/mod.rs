//! The problem, the nearest caches and swap pricing.

mod batch;
mod constraints;
mod groups;
mod naive;
mod nearest;
mod problem;
mod ranking;
mod scan;
mod sketch;
mod state;
mod table;
#[cfg(test)]
mod table_tests;
mod tabulated;
#[cfg(test)]
mod tests;

pub use batch::{BatchEvaluator, evaluate_all};
pub use naive::evaluate;
pub use problem::{Model, Problem};
pub use scan::{Bias, Scanner, Swap};
pub use sketch::{Sketch, Spread};
pub use state::Solution;
pub use tabulated::Tabulated;
