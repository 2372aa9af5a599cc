//! The problem, the nearest caches and swap pricing.

mod naive;
mod nearest;
mod problem;
mod state;
#[cfg(test)]
mod tests;

pub use naive::evaluate;
pub use problem::{Model, Problem};
pub use state::Solution;
