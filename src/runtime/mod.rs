//! What the workers of any search share: stopping rules, progress and islands.

mod control;
mod island;

pub use control::{Control, Observer, Progress, StopReason};
pub use island::Island;
