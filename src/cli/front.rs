//! `biopm-front`.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};

use super::console::{self, Console, counted};
use super::failure::{EXIT_STATUS, Failure};
use super::front_files::{self, FrontFile};
use super::input::InputArguments;
use super::problem_arguments::parse_distance;
use super::site_list;
use crate::problem::{Model, evaluate};
use crate::report::Format;
use crate::results::{self, Number, SavedFront};
use crate::results::{compare, destinations, merge, verify};
use crate::simd::Kernels;
use crate::{Instance, Objective, Problem, Result, Simd};

const EXAMPLES: &str = "\
Examples:
  biopm-front eval town.biopm --open north,east,mill --radius 5
  biopm-front check town.biopm --front front.csv
  biopm-front merge seed-1.json seed-2.json -o all.json
  biopm-front compare ours.json theirs.txt
  biopm-front report town.biopm --front all.json -o report.html";

/// Evaluate, check, merge, compare and draw fronts
#[derive(Parser)]
#[command(name = "biopm-front", version, arg_required_else_help = true)]
#[command(after_help = format!("{EXAMPLES}\n\n{EXIT_STATUS}"))]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print one plan's objectives as JSON
    Eval {
        /// The plan's sites: comma-separated ids, or @FILE with one a line
        #[arg(long, value_name = "IDS", required = true, allow_hyphen_values = true)]
        open: Vec<String>,
        #[command(flatten)]
        subject: Subject,
    },
    /// Recompute every point of a front; exit with 1 on a mismatch
    Check {
        /// The front file
        #[arg(long, value_name = "FRONT")]
        front: PathBuf,
        #[command(flatten)]
        subject: Subject,
    },
    /// Join fronts of one problem, keeping the points that no other beats
    Merge {
        /// The front files
        #[arg(value_name = "FRONT", required = true)]
        fronts: Vec<PathBuf>,
        /// Write to a .csv, .json, .dat or .svg file; repeatable [default: CSV on standard output]
        #[arg(short, long, value_name = "FRONT", value_parser = FrontFile::parser())]
        output: Vec<FrontFile>,
        #[command(flatten)]
        console: Console,
    },
    /// Print indicators of each front against the joint front, as CSV
    Compare {
        /// The front files: ours, or plain columns of f1 and f2
        #[arg(value_name = "FRONT", required = true)]
        fronts: Vec<PathBuf>,
        /// The point that hypervolumes are measured from [default: 0, and the total weight for f3]
        #[arg(
            long,
            value_name = "X,Y",
            value_delimiter = ',',
            allow_hyphen_values = true
        )]
        reference: Vec<f64>,
    },
    /// Draw fronts as a page with a map, as a plot, or as map features
    Report {
        /// The front files; an .svg overlays them, and other outputs show their joint front
        #[arg(long, value_name = "FRONT", required = true, num_args = 1..)]
        front: Vec<PathBuf>,
        /// Write to an .html, .svg or .geojson file; repeatable
        #[arg(short, long, value_name = "OUT", required = true, value_parser = FrontFile::parser())]
        output: Vec<FrontFile>,
        #[command(flatten)]
        subject: Subject,
    },
}

/// The instance that plans are valued on.
#[derive(Args)]
struct Subject {
    /// The radius of f3 [default: the one in a JSON front]
    #[arg(long, value_name = "R", value_parser = parse_distance)]
    radius: Option<f64>,
    #[command(flatten)]
    console: Console,
    #[command(flatten)]
    input: InputArguments,
}

impl Subject {
    fn instance(&self) -> Result<Instance, Failure> {
        self.input.instance(&self.console, None)
    }
}

pub fn execute(arguments: &Arguments) -> Result<(), Failure> {
    match &arguments.command {
        Command::Eval { open, subject } => eval(open, subject),
        Command::Check { front, subject } => {
            let (instance, front) = (subject.instance()?, results::read(front)?);
            let front = verify::verified(&instance, front, subject.radius)?;
            verify::check_efficiency(&front)?;
            let points = counted(front.plans.len(), "point");
            Ok(console::print(|sink| {
                writeln!(sink, "{}: {points}, all correct", front.name)
            })?)
        }
        Command::Merge {
            fronts,
            output,
            console,
        } => {
            // An output may be one of the fronts: it keeps all that was worth keeping of it.
            front_files::check(output, &[], None)?;
            let merged = merge::merge(&read_all(fronts)?)?;
            front_files::write(output, std::slice::from_ref(&merged), None)?;
            console.note(format!(
                "{} from {}",
                counted(merged.plans.len(), "point"),
                counted(fronts.len(), "front")
            ));
            Ok(())
        }
        Command::Compare { fronts, reference } => compare::compare(&read_all(fronts)?, reference),
        Command::Report {
            front,
            output,
            subject,
        } => report(front, output, subject),
    }
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<SavedFront>> {
    paths.iter().map(|path| results::read(path)).collect()
}

fn eval(open: &[String], subject: &Subject) -> Result<(), Failure> {
    let instance = subject.instance()?;
    let sites = site_list::resolve("--open", open, &instance)?;
    let mut problem = Problem::new(sites.len());
    if sites.len() < 2 || instance.site_distances().is_none() {
        problem.objectives.truncate(1);
    }
    problem
        .objectives
        .extend(subject.radius.map(|_| Objective::F3));
    problem.radius = subject.radius;
    let model = Model::new(&instance, &problem, Kernels::new(Simd::Auto)?)?;
    let vector = evaluate(
        &model,
        &sites.iter().map(|&site| site as u32).collect::<Vec<_>>(),
    );
    if !model.is_possible(&vector) {
        return Err(instance
            .damage("a matrix holds values that are not distances")
            .into());
    }
    let entry = |(objective, value): (&Objective, f64)| {
        (
            objective.name().into(),
            serde_json::json!(Number(objective.to_maximisation(value))),
        )
    };
    let values =
        serde_json::Value::Object(model.objectives.iter().zip(vector).map(entry).collect());
    Ok(console::print(|sink| writeln!(sink, "{values}"))?)
}

fn report(paths: &[PathBuf], files: &[FrontFile], subject: &Subject) -> Result<(), Failure> {
    let inputs: Vec<&Path> = paths
        .iter()
        .map(PathBuf::as_path)
        .chain(subject.input.paths())
        .collect();
    destinations::check(&front_files::paths(files), &inputs)?;
    let instance = subject.instance()?;
    front_files::check(files, &inputs, Some(&instance))?;
    let only_plots = files.iter().all(|file| file.format == Format::Svg);
    let verified = |front: SavedFront| match only_plots && front.site_ids.is_empty() {
        true => Ok(front),
        false => verify::verified(&instance, front, subject.radius),
    };
    let fronts: Vec<SavedFront> = read_all(paths)?
        .into_iter()
        .map(verified)
        .collect::<Result<_>>()?;
    for file in files {
        let shown = match file.format {
            Format::Svg => merge::check_objectives(&fronts).map(|()| fronts.clone())?,
            _ => vec![verify::renumbered(&instance, merge::merge(&fronts)?)?],
        };
        front_files::write(std::slice::from_ref(file), &shown, Some(&instance))?;
        subject
            .console
            .note(format!("wrote {}", file.path.display()));
    }
    Ok(())
}
