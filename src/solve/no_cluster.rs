//! What stands for a cluster in a build without MPI: a type with no value.

use std::time::Duration;

use crate::Error;
use crate::cli::failure::Failure;
use crate::runtime::Island;
use crate::solve::Session;

pub enum Cluster {}

impl Cluster {
    pub fn join() -> Result<Self, Failure> {
        Err(Failure::Usage(
            "--mpi needs a build with MPI: cargo install --features mpi".into(),
        ))
    }

    pub fn island(&self) -> Island {
        match *self {}
    }

    pub fn agree(&self, _: Option<[u64; 2]>) -> Result<(), Error> {
        match *self {}
    }

    pub fn exchange(
        &self,
        _: &Session,
        _: usize,
        _: &dyn Fn(Duration) -> bool,
        _: &mut dyn FnMut(),
    ) {
        match *self {}
    }
}
