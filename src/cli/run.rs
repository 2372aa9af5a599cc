//! `biopm-run`.

use std::path::PathBuf;
use std::sync::Once;

use clap::Parser;

use super::checkpoint_arguments::CheckpointArguments;
use super::console::{self, Console, counted};
use super::failure::{EXIT_STATUS, Failure};
use super::input::InputArguments;
use super::problem_arguments::ProblemArguments;
use super::search_arguments::SearchArguments;
use super::{front_files, interrupt};
use crate::{
    Cluster, FrontWriter, Instance, Outcome, Problem, Progress, Solver, StopReason,
    check_destinations,
};

const EXAMPLES: &str = "\
Without --time-limit or --iterations a run proves its front if that is quick, and otherwise stops
once the front has stalled, after 60 s at the most. Ctrl-C or SIGTERM stops it early and writes the
front found so far.

Examples:
  biopm-run --customers towns.csv --weight population --sites plots.csv -p 8 -o report.html
  biopm-run --customer-matrix customers.csv --site-matrix sites.csv -p 5
  biopm-run town.biopm -p 10 --prove --gap 0.05 -o front.json
  biopm-run town.biopm --time-limit 2m -o front.csv -o front.json
  biopm-run town.biopm -p 8 --algorithm bvns --iterations 1000 --seed 7";

/// Choose p sites far from the customers (f1) and far from each other (f2)
///
/// f1 sums each customer's distance to the nearest open site, and f2 each open site's distance to
/// the nearest other. The result is the front: the plans found that no other beats on both.
#[derive(Parser)]
#[command(name = "biopm-run", version, arg_required_else_help = true)]
#[command(after_help = format!("{EXAMPLES}\n\n{EXIT_STATUS}"))]
pub struct Arguments {
    /// Write the front to a .csv, .json, .dat, .geojson, .svg or .html (report) file; repeatable [default: CSV on standard output]
    #[arg(short, long, value_name = "FRONT")]
    #[arg(value_parser = front_files::parser())]
    output: Vec<PathBuf>,

    /// Write seconds, hypervolume and points at each improvement, as CSV
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    #[command(flatten)]
    console: Console,

    #[command(flatten)]
    input: InputArguments,

    #[command(flatten)]
    problem: ProblemArguments,

    #[command(flatten)]
    search: SearchArguments,

    #[command(flatten)]
    saving: CheckpointArguments,

    /// Run one island for each rank under mpirun or srun; rank 0 writes all files
    #[arg(long, help_heading = "Long runs")]
    mpi: bool,
}

impl Arguments {
    /// The instance and the problem. The rank that leads checks its outputs first.
    fn prepare(
        &self,
        console: &Console,
        leads: bool,
        threads: Option<usize>,
    ) -> Result<(Instance, Problem), Failure> {
        let mut outputs = front_files::paths(&self.output);
        outputs.extend(self.trace.as_deref().into_iter().chain(self.saving.path()?));
        if leads {
            check_destinations(&outputs, &self.input.paths())?;
        }
        let instance = self.input.instance(console, threads)?;
        if leads {
            front_files::check_formats(&self.output, Some(&instance))?;
        }
        let problem = self.problem.problem(&instance)?;
        Ok((instance, problem))
    }
}

pub fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let mut options = arguments.search.options()?;
    let cluster = arguments.mpi.then(Cluster::join).transpose()?;
    let leads = cluster.as_ref().is_none_or(|cluster| cluster.rank() == 0);
    let console = if leads {
        &arguments.console
    } else {
        &Console::QUIET
    };
    let (instance, problem) = arguments.prepare(console, leads, options.threads)?;
    if leads {
        options.start = arguments.saving.start(&instance, &problem)?;
    }

    options.cancel = Some(interrupt::catch());
    console.note(format!(
        "opening {} of {} for {}",
        problem.p,
        counted(instance.site_count(), "site"),
        counted(instance.customer_count(), "customer")
    ));
    let line = console.progress_line(options.threads);
    let hopeless = Once::new();
    let observer = |progress: &Progress| {
        if progress.is_proof_hopeless && leads {
            hopeless.call_once(|| line.suspend(|| warn_of_hopeless_proof(progress.gap)));
        }
        if !line.is_hidden() {
            let gap = progress
                .gap
                .map(|gap| format!(", gap {}%", rounded(100.0 * gap)));
            line.set_message(
                quality(progress.points, progress.hypervolume) + &gap.unwrap_or_default(),
            );
        }
    };
    let mut solver = Solver::new(&instance, &problem, &options).observer(&observer);
    if let Some(cluster) = &cluster {
        solver = solver.cluster(cluster);
    }
    let solved = arguments.saving.applied_to(solver).solve();
    line.finish_and_clear();
    let solved = match solved {
        Ok(solved) if leads => solved,
        // Rank 0 alone gives the exit status, since the launcher stops a job when any rank fails.
        Ok(_) => return Ok(()),
        Err(_) if !leads && cluster.as_ref().is_some_and(Cluster::was_refused) => {
            return Err(Failure::Elsewhere);
        }
        Err(error) => return Err(error.into()),
    };

    let writer = FrontWriter::new(&solved.front).instance(&instance);
    let written = front_files::write(&arguments.output, writer.threads(options.threads));
    let traced = (arguments.trace.as_ref()).map_or(Ok(()), |path| solved.trace.save(path));
    written.and(solved.checkpoint_error.map_or(traced, Err))?;
    solved.warnings.iter().for_each(console::warn_of);
    summarise(&solved.outcome, console);
    for path in arguments.output.iter().chain(&arguments.trace) {
        console.note(format!("wrote {}", path.display()));
    }
    match solved.outcome.stopped_by {
        StopReason::Cancelled => Err(Failure::Interrupted),
        _ => Ok(()),
    }
}

fn warn_of_hopeless_proof(gap: Option<f64>) {
    let remedy = match gap {
        Some(gap) => {
            format!("--gap {gap} is proved already, and a little less may be within reach")
        }
        None => "a large --gap may be within reach".into(),
    };
    console::warning(format!(
        "this proof is not expected to finish; {remedy}. Ctrl-C or --time-limit ends the run with the best front and gap so far"
    ));
}

fn quality(points: usize, hypervolume: f64) -> String {
    format!(
        "{}, hypervolume {}",
        counted(points, "point"),
        rounded(hypervolume)
    )
}

/// Rounds to seven significant digits, but keeps every digit before the decimal point.
fn rounded(value: f64) -> f64 {
    let digits = if value < 1e6 {
        format!("{value:.6e}")
    } else {
        format!("{value:.0}")
    };
    digits.parse().unwrap_or(value)
}

fn summarise(outcome: &Outcome, console: &Console) {
    let front = &outcome.front;
    console.note(quality(front.points().len(), front.hypervolume()));
    for (column, objective) in front.objectives().iter().enumerate() {
        let values = || {
            front
                .points()
                .iter()
                .map(|point| rounded(point.values()[column]))
        };
        let least = values().fold(f64::INFINITY, f64::min);
        let most = values().fold(f64::NEG_INFINITY, f64::max);
        console.note(format!("  {} from {least} to {most}", objective.name()));
    }
    console.note(
        outcome
            .proof
            .map_or("not proved optimal".into(), |proof| proof.to_string()),
    );
    console.note(format!(
        "stopped ({}) after {:.3} s and {} on {}, {}",
        outcome.stopped_by.name(),
        outcome.elapsed.as_secs_f64(),
        counted(outcome.iterations as usize, "iteration"),
        counted(outcome.threads, "thread"),
        outcome.simd.name()
    ));
}
