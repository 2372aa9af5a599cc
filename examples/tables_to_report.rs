//! From two tables to a report: where in Hungary could eight unwanted facilities go?
//!
//!     cargo run --example tables_to_report

use std::error::Error;
use std::path::Path;

use biopm::{FrontWriter, Input, Options, Problem, Solver};

fn main() -> Result<(), Box<dyn Error>> {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data");
    let mut input = Input::default();
    input.customers = Some(data.join("towns.csv"));
    input.sites = Some(data.join("candidates.csv"));
    input.weight = Some("population".into());

    // The library prints nothing. What it understood, and what it doubts, comes back as data.
    let reading = input.read()?;
    for message in reading.notes().iter().chain(reading.warnings()) {
        println!("{message}");
    }
    let instance = reading.into_instance()?;

    let (problem, mut options) = (Problem::new(8), Options::default());
    options.iterations = Some(200);
    let solved = Solver::new(&instance, &problem, &options).solve()?;

    let folder = tempfile::Builder::new().prefix("biopm-").tempdir()?.keep();
    let writer = FrontWriter::new(&solved.front).instance(&instance);
    for name in ["front.csv", "report.html"] {
        let path = folder.join(name);
        writer.save(&path)?;
        println!(
            "wrote {} plans to {}",
            solved.front.points().len(),
            path.display()
        );
    }
    Ok(())
}
