//! The binaries, as a user runs them.

mod cluster;
mod compiled_files;
mod computed;
mod constraints;
mod front_reading;
mod fronts;
mod gis_files;
mod matrices;
mod misreading;
mod oracle;
mod outputs;
mod paper;
mod points;
mod process;
mod proofs;
mod real;
mod remedies;
mod research;
mod running;
mod sandbox;
mod siting;
mod survival;
mod tutorial;
