//! Lists of site ids that follow a flag.

use crate::{Error, Instance, Result, read_sites};

/// The sites that `lists` name. An error that has no file to point at names `flag` instead.
pub fn resolve(flag: &str, lists: &[String], instance: &Instance) -> Result<Vec<usize>> {
    read_sites(instance, lists).map_err(|error| match error {
        Error::Invalid { detail, .. } => Error::invalid(format!("{flag}: {}", detail.marked())),
        other => other,
    })
}
