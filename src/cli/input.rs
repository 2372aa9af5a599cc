//! The arguments that name an instance, which all commands share.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Failure;
use super::console::{self, Console};
use crate::Instance;
use crate::instance::InstanceBuilder;
use crate::instance::format::MAGIC;
use crate::instance::metric::Metric;
use crate::read::compiled;
use crate::read::input::Request;
use crate::read::matrix::{self, Symmetrize};
use crate::read::points::Columns;
use crate::read::research::Split;
use crate::read::synthetic::Generator;
use crate::support::disk::check_room;

/// An alias, so that clap takes the list for one value.
type Pairs = Vec<(String, String)>;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArguments {
    /// A compiled .biopm, or an OpM, OR-Library or TSPLIB file, recognised by content
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,

    /// Customers as CSV, xlsx or GeoJSON, with longitude and latitude, or x and y. Beside a
    /// matrix, it adds weights, names and map positions
    #[arg(long, value_name = "TABLE")]
    customers: Option<PathBuf>,

    /// Candidate sites, alike. Beside a matrix, it gives the site distances unless --site-matrix does
    #[arg(long, value_name = "TABLE")]
    sites: Option<PathBuf>,

    /// Distances: a row per customer and a column per site, with or without ids, or a long table
    /// with a row per pair
    #[arg(long, value_name = "TABLE")]
    customer_matrix: Option<PathBuf>,

    /// Distances between sites, laid out alike and matched by id; f2 needs them, or --sites
    #[arg(long, value_name = "TABLE")]
    site_matrix: Option<PathBuf>,

    /// How to measure between positions [default: haversine, in km, for longitude and latitude;
    /// else euclidean]
    #[arg(long, value_parser = one_of([("euclidean", Metric::Euclidean), ("manhattan", Metric::Manhattan), ("haversine", Metric::Haversine)]))]
    metric: Option<Metric>,

    /// The column of --customers that weights them [default: each counts 1]
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,

    /// Columns of --customers, where their names do not tell: any of id=A,name=B,x=C,y=D
    #[arg(long, value_name = "LIST", value_parser = point_columns)]
    customer_columns: Option<Columns>,

    /// Columns of --sites, alike
    #[arg(long, value_name = "LIST", value_parser = point_columns)]
    site_columns: Option<Columns>,

    /// Columns of a long table, where their names do not tell: customer=A,site=B,distance=C
    #[arg(long, value_name = "LIST", value_parser = matrix_columns)]
    matrix_columns: Option<Pairs>,

    /// What to take where the two directions of --site-matrix differ [default: min, with a warning]
    #[arg(long, value_name = "RULE", value_parser = one_of([("min", Symmetrize::Min), ("mean", Symmetrize::Mean), ("max", Symmetrize::Max)]))]
    symmetrize: Option<Symmetrize>,

    /// The distance of pairs that a matrix lacks [default: they are an error]
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_negative_numbers = true)]
    missing: Option<f32>,

    /// How the nodes of an OR-Library or TSPLIB file become customers and sites [default: all,
    /// each node is both]
    #[arg(long, value_parser = one_of([("all", Split::All), ("alternate", Split::Alternate), ("random", Split::Random)]))]
    split: Option<Split>,

    /// Generate an instance
    #[arg(long, value_name = "LAYOUT", value_parser = one_of([("uniform", Generator::Uniform), ("clustered", Generator::Clustered), ("graph", Generator::Graph)]))]
    synthetic: Option<Generator>,

    /// The number of customers to generate
    #[arg(long, value_name = "N")]
    n_customers: Option<usize>,

    /// The number of sites to generate
    #[arg(long, value_name = "M")]
    n_sites: Option<usize>,

    /// The seed of --synthetic or --split random [default: 1]
    #[arg(long, value_name = "S")]
    instance_seed: Option<u64>,
}

fn one_of<T: Copy + Send + Sync + 'static>(
    choices: [(&'static str, T); 3],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name)).try_map(move |given| {
        let choice = choices.iter().find(|(name, _)| *name == given);
        choice
            .map(|&(_, value)| value)
            .ok_or("not a possible value")
    })
}

fn distance(text: &str) -> Result<f32, &'static str> {
    let value = text
        .parse()
        .ok()
        .filter(|value| (0.0..=f32::MAX).contains(value));
    value
        .map(f32::abs)
        .ok_or("give a finite distance, 0 or more")
}

/// Parses `key=COLUMN,…`. A part with no `=` continues a column name that holds a comma.
fn pairs(text: &str, keys: &[&str]) -> Result<Pairs, String> {
    let form = || {
        format!(
            "write KEY=COLUMN,… with each of {} at most once",
            keys.join(", ")
        )
    };
    let mut pairs = Pairs::new();
    for part in text.split(',') {
        let Some((key, column)) = part.split_once('=') else {
            pairs.last_mut().ok_or_else(form)?.1 += &format!(",{part}");
            continue;
        };
        let (key, column) = (key.trim().to_lowercase(), column.trim());
        if !keys.contains(&key.as_str()) || pairs.iter().any(|(earlier, _)| *earlier == key) {
            return Err(form());
        }
        pairs.push((key, column.to_owned()));
    }
    Ok(pairs)
}

fn matrix_columns(text: &str) -> Result<Pairs, String> {
    pairs(text, &["customer", "site", "distance"])
}

fn point_columns(text: &str) -> Result<Columns, String> {
    let keys = ["id", "name", "x", "y"];
    let pairs = pairs(text, &keys)?;
    let [id, name, x, y] = keys.map(|key| {
        let pair = pairs.iter().find(|(given, _)| given == key);
        pair.map(|(_, column)| column.clone())
    });
    Ok(Columns { id, name, x, y })
}

/// A pipe is not looked into, since it can be read only once.
fn is_compiled(path: &Path) -> bool {
    let mut start = MAGIC.map(|_| 0);
    let mut read = || File::open(path)?.read_exact(&mut start);
    path.extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("biopm"))
        || (path.is_file() && read().is_ok() && start == MAGIC)
}

/// An input that has been read.
pub enum Source {
    Compiled(Box<Instance>),
    Text(Box<InstanceBuilder<'static>>),
}

impl InputArguments {
    /// Every file that is to be read.
    pub fn paths(&self) -> Vec<&Path> {
        let paths = [
            &self.file,
            &self.customers,
            &self.sites,
            &self.customer_matrix,
            &self.site_matrix,
        ];
        paths.into_iter().filter_map(Option::as_deref).collect()
    }

    fn request(&self) -> Request {
        Request {
            file: self.file.clone(),
            customer_matrix: self.customer_matrix.clone(),
            site_matrix: self.site_matrix.clone(),
            customers: self.customers.clone(),
            sites: self.sites.clone(),
            metric: self.metric,
            weight: self.weight.clone(),
            customer_columns: self.customer_columns.clone(),
            site_columns: self.site_columns.clone(),
            matrix: matrix::Settings {
                columns: self.matrix_columns.clone().unwrap_or_default(),
                symmetrize: self.symmetrize,
                missing: self.missing,
            },
            split: self.split,
            synthetic: self.synthetic,
            n_customers: self.n_customers,
            n_sites: self.n_sites,
            instance_seed: self.instance_seed,
        }
    }

    /// Reads the input, which is to be compiled at `destination`, and says what was understood.
    pub fn read(&self, console: &Console, destination: &Path) -> Result<Source, Failure> {
        let request = self.request();
        if let Some(message) = request.misuse() {
            return Err(Failure::Usage(message.into()));
        }
        if let Some(path) = self.file.as_deref().filter(|path| is_compiled(path)) {
            if self.metric.is_some() || self.split.is_some() {
                let message =
                    "--metric and --split cannot change a compiled file; compile its source again";
                return Err(Failure::Usage(message.into()));
            }
            return Ok(Source::Compiled(Box::new(compiled::open(path)?)));
        }
        if let Some((customers, sites)) = self.n_customers.zip(self.n_sites) {
            // Even the places of an instance that is far too large take long to generate.
            let cells = customers.saturating_add(sites).saturating_mul(sites);
            check_room(destination, (cells as u64).saturating_mul(4))?;
        }
        let reading = request.read()?;
        reading.notes.iter().for_each(|note| console.note(note));
        reading.warnings.iter().for_each(console::warning);
        Ok(Source::Text(Box::new(reading.builder)))
    }

    /// The instance, compiled on the fly if the input is text.
    pub fn instance(&self, console: &Console) -> Result<Instance, Failure> {
        match self.read(console, &std::env::temp_dir())? {
            Source::Compiled(instance) => Ok(*instance),
            Source::Text(builder) => {
                Ok(builder.build(&crate::support::thread_pool::ThreadPool::new(None)?)?)
            }
        }
    }
}
