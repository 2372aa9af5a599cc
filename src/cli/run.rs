//! `biopm-run`.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use clap::Parser;

use super::console::{self, Console, counted};
use super::front_files::{self, FrontFile};
use super::input::InputArguments;
use super::problem_arguments::ProblemArguments;
use super::search_arguments::SearchArguments;
use super::{EXIT_STATUS, Failure, destinations, interrupt};
use crate::front::MOST_POINTS;
use crate::output::{self, FrontRecord, RunRecord, trace};
use crate::{Instance, Options, Outcome, Problem, Progress, Result, StopReason, solve_observed};

const EXAMPLES: &str = "\
Without --time-limit or --iterations the search stops once the front has stalled, after 60 s at
the most. Ctrl-C stops it early and writes the front found so far.

Examples:
  biopm-run --customer-matrix customers.csv --site-matrix sites.csv -p 5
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
    #[arg(value_parser = FrontFile::parser())]
    output: Vec<FrontFile>,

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
}

pub fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let console = &arguments.console;
    let mut options = arguments.search.options()?;
    let fronts = arguments.output.iter().map(|file| file.path.as_path());
    let outputs: Vec<&Path> = fronts.chain(arguments.trace.as_deref()).collect();
    destinations::check(&outputs, &arguments.input.paths())?;
    let instance = arguments.input.instance(console)?;
    front_files::check(&arguments.output, &[], Some(&instance))?;
    let problem = arguments.problem.problem(&instance)?;

    options.cancel = Some(interrupt::catch());
    console.note(format!(
        "opening {} of {} for {}",
        problem.p,
        counted(instance.site_count(), "site"),
        counted(instance.customer_count(), "customer")
    ));
    let (outcome, reports) = search(&instance, &problem, &options, console)?;

    let run = RunRecord::new(&instance, &problem, &options, &outcome);
    let front = FrontRecord::new(&instance, &outcome.front, run);
    let written = front_files::write(&arguments.output, &[front], Some(&instance));
    let traced = (arguments.trace.as_ref())
        .map(|path| output::save(path, |sink| trace::write(reports, sink)));
    written.and(traced.transpose())?;
    summarise(&outcome, console);
    for path in outputs {
        console.note(format!("wrote {}", path.display()));
    }
    match outcome.stopped_by {
        StopReason::Cancelled => Err(Failure::Interrupted),
        _ => Ok(()),
    }
}

fn search(
    instance: &Instance,
    problem: &Problem,
    options: &Options,
    console: &Console,
) -> Result<(Outcome, Vec<Progress>)> {
    let line = console.progress_line();
    let is_shown = !line.is_hidden();
    let (sender, reports) = mpsc::channel();
    let outcome = solve_observed(instance, problem, options, &|progress: &Progress| {
        // The receiver outlives the search, so this cannot fail.
        let _ = sender.send(progress.to_owned());
        if is_shown {
            line.set_message(quality(progress.points, progress.hypervolume));
        }
    });
    line.finish_and_clear();
    Ok((outcome?, reports.try_iter().collect()))
}

fn quality(points: usize, hypervolume: f64) -> String {
    format!(
        "{}, hypervolume {}",
        counted(points, "point"),
        rounded(hypervolume)
    )
}

/// About seven digits, and all of a whole part.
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
    if outcome.archive_full {
        console::warning(format!(
            "the front passed its bound of {MOST_POINTS} points and was thinned evenly, so it is a sample"
        ));
    }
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
    console.note(format!(
        "stopped ({}) after {:.3} s and {} on {}, {}",
        outcome.stopped_by.name(),
        outcome.elapsed.as_secs_f64(),
        counted(outcome.iterations as usize, "iteration"),
        counted(outcome.threads, "thread"),
        outcome.simd.name()
    ));
}
