//! A fast solver for the bi-objective obnoxious p-median problem.

mod atomic_file;
mod error;
mod instance;
mod kernel;

pub use error::{Error, Result};
pub use instance::Instance;
