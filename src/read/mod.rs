//! One reader per file format.

pub mod compiled;
pub mod input;
pub mod matrix;
pub mod points;
pub mod research;
pub mod site_list;
mod spool;
pub mod synthetic;

use crate::instance::InstanceBuilder;

/// What a reader made of its files.
pub struct Reading {
    /// The instance, ready to be built or saved.
    pub builder: InstanceBuilder<'static>,
    /// What was understood, a line each.
    pub notes: Vec<String>,
    /// What the user may not have meant, a line each.
    pub warnings: Vec<String>,
}
