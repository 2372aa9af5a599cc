//! Points, dominance, the archive and indicators.

mod archive;
mod crowding;
mod front;
mod gap;
mod hypervolume;
#[cfg(test)]
mod indicator_tests;
mod indicators;
mod local;
mod objective;
mod selection;
mod set;
#[cfg(test)]
mod tests;

pub(crate) use archive::{Archive, Batch, Plan, Snapshot};
pub(crate) use crowding::MOST_POINTS;
pub use front::{Front, Point};
pub(crate) use gap::{inherited_gap, stretched};
pub(crate) use hypervolume::{hypervolume, reference_below};
pub(crate) use indicators::{additive_epsilon, coverage, igd_plus};
pub(crate) use local::LocalFront;
pub use objective::Objective;
pub(crate) use objective::to_maximisation;
pub(crate) use selection::{representatives, selection_time};
pub(crate) use set::{ObjectiveVector, ParetoSet};
