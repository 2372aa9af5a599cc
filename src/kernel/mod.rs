//! The vector loops, written once over a lane trait, and the back ends that run them.

mod matrix;

pub use matrix::{Matrix, padded};
