//! The binaries, as a user runs them.

mod compiled_files;
mod constraints;
mod fronts;
mod matrices;
mod oracle;
mod paper;
mod points;
mod process;
mod real;
mod research;
mod running;
mod sandbox;
