//! The binaries, as a user runs them.

mod cluster;
mod compiled_files;
mod computed;
mod constraints;
mod front_reading;
mod fronts;
mod matrices;
mod oracle;
mod outputs;
mod paper;
mod points;
mod process;
mod proofs;
mod real;
mod research;
mod running;
mod sandbox;
mod survival;
