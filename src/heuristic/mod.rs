//! The searches: the paper's basic VNS, and the default one.

pub mod bvns;
pub mod iterated_tabu;
