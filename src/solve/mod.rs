//! Options, outcomes and warm starts: the one place that runs a search from start to end.

#[cfg_attr(not(feature = "mpi"), path = "no_cluster.rs")]
mod cluster;
#[cfg(test)]
mod constrained_tests;
mod options;
mod outcome;
mod session;
#[cfg(test)]
mod tests;

pub use self::cluster::Cluster;
pub use self::options::{Algorithm, Options};
pub use self::outcome::Outcome;
pub use self::session::{Session, solve, solve_observed};
