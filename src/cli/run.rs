//! `biopm-run`.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use clap::Parser;
use xxhash_rust::xxh3::xxh3_64;

use super::console::{self, Console, counted};
use super::failure::{EXIT_STATUS, Failure};
use super::front_files::{self, FrontFile};
use super::input::InputArguments;
use super::interrupt;
use super::problem_arguments::ProblemArguments;
use super::search_arguments::SearchArguments;
use crate::pareto::MOST_POINTS;
use crate::results::checkpoint::{CheckpointArguments, Saver};
use crate::results::destinations;
use crate::results::{self, RunRecord, SavedFront, trace};
use crate::solve::Cluster;
use crate::solve::Session;
use crate::{Instance, Outcome, Problem, Progress, Result, StopReason};

const EXAMPLES: &str = "\
Without --time-limit or --iterations the search stops once the front has stalled, after 60 s at
the most. Ctrl-C or SIGTERM stops it early and writes the front found so far.

Examples:
  biopm-run --customers towns.csv --weight population --sites plots.csv -p 8 -o report.html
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

    #[command(flatten)]
    saving: CheckpointArguments,

    /// Run one island for each rank under mpirun or srun; rank 0 writes all files
    #[arg(long, help_heading = "Long runs")]
    mpi: bool,
}

impl Arguments {
    /// The instance and the problem. The rank that leads checks its outputs first.
    fn prepare(&self, console: &Console, leads: bool) -> Result<(Instance, Problem), Failure> {
        let mut outputs = front_files::paths(&self.output);
        outputs.extend(self.trace.as_deref().into_iter().chain(self.saving.path()?));
        if leads {
            destinations::check(&outputs, &self.input.paths())?;
        }
        let instance = self.input.instance(console, None)?;
        if leads {
            front_files::check(&self.output, &[], Some(&instance))?;
        }
        let problem = self.problem.problem(&instance)?;
        Ok((instance, problem))
    }
}

pub fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let mut options = arguments.search.options()?;
    let cluster = arguments.mpi.then(Cluster::join).transpose()?;
    options.island = cluster.as_ref().map_or(options.island, Cluster::island);
    let leads = options.island.index == 0;
    let console = if leads {
        &arguments.console
    } else {
        &Console::QUIET
    };
    // The other ranks must hear of a failure, or they would wait for ever.
    let give_up = |failure: Failure| {
        cluster.iter().for_each(|cluster| drop(cluster.agree(None)));
        failure
    };
    let (instance, problem) = arguments.prepare(console, leads).map_err(give_up)?;
    let resumed = leads
        .then(|| arguments.saving.resumed(&instance, &problem))
        .transpose();
    let resumed = resumed
        .map_err(|error| give_up(error.into()))?
        .unwrap_or_default();

    options.cancel = Some(interrupt::catch());
    console.note(format!(
        "opening {} of {} for {}",
        problem.p,
        counted(instance.site_count(), "site"),
        counted(instance.customer_count(), "customer")
    ));
    let (line, (sender, reports)) = (console.progress_line(), mpsc::channel());
    let observer = |progress: &Progress| {
        // The receiver outlives the search, so this cannot fail.
        let _ = sender.send(progress.to_owned());
        if !line.is_hidden() {
            line.set_message(quality(progress.points, progress.hypervolume));
        }
    };
    let session = Session::new(&instance, &problem, &options, &observer);
    let mut session = session.map_err(|error| give_up(error.into()))?;
    if let Some(Err(error)) = cluster
        .as_ref()
        .map(|cluster| cluster.agree(Some(identity(&instance, &problem))))
    {
        return Err(if leads {
            error.into()
        } else {
            Failure::Elsewhere
        });
    }
    session.resume(&resumed);
    let record = |outcome: &Outcome| {
        let run = RunRecord::new(&instance, &problem, &options, outcome);
        SavedFront::new(&instance, &outcome.front, run)
    };
    let mut saver = arguments.saving.saver(&session, &record).filter(|_| leads);
    search(&session, cluster.as_ref(), saver.as_mut(), problem.p);
    let outcome = session.finish();
    line.finish_and_clear();
    if !leads {
        // A rank that fails takes the job down, and with it the rank that is still writing.
        return Ok(());
    }
    let outcome = outcome?;
    let saved = saver.map(|saver| saver.save());
    let written = front_files::write(&arguments.output, &[record(&outcome)], Some(&instance));
    let traced = (arguments.trace.as_ref()).map(|path| {
        results::save(path, |sink| {
            trace::write(reports.try_iter().collect(), sink)
        })
    });
    written.and(saved.transpose()).and(traced.transpose())?;
    summarise(&outcome, console);
    for path in front_files::paths(&arguments.output)
        .into_iter()
        .chain(arguments.trace.as_deref())
    {
        console.note(format!("wrote {}", path.display()));
    }
    match outcome.stopped_by {
        StopReason::Cancelled => Err(Failure::Interrupted),
        _ => Ok(()),
    }
}

/// Hashes that are equal on ranks with the same instance and the same problem.
fn identity(instance: &Instance, problem: &Problem) -> [u64; 2] {
    let mut problem = problem.clone();
    problem.objectives.sort_unstable();
    problem.objectives.dedup();
    [instance.fingerprint(), format!("{problem:?}")].map(|text| xxh3_64(text.as_bytes()))
}

fn search(session: &Session, cluster: Option<&Cluster>, mut saver: Option<&mut Saver>, p: usize) {
    if cluster.is_none() && saver.is_none() {
        return session.search();
    }
    let mut save = || saver.iter_mut().for_each(|saver| saver.save_if_due());
    session.search_while(|has_ended| match cluster {
        Some(cluster) => cluster.exchange(session, p, has_ended, &mut save),
        None => {
            while !has_ended(Duration::from_millis(10)) {
                save();
            }
        }
    });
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
