//! The binaries, as a user runs them.

mod compiled_files;
mod matrices;
mod oracle;
mod paper;
mod process;
mod running;
mod sandbox;
