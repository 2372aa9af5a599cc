//! Every input setting, and the reader that they call for.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::compiled;
use super::distances::DistanceMode;
use super::matrix::{self, KnownIds, MatrixColumns, MatrixSettings, Symmetrize};
use super::parsed::Parsed;
use super::points::{self, PointColumns, PointSettings, PointTable, Role, assemble};
use super::reading::{Content, Reading, check_cancel};
use super::research::{self, Split};
use super::synthetic::{Recipe, Synthetic};
use crate::instance::metric::Metric;
use crate::support::message::{Message, setting, setting_to};
use crate::{Error, Result};

/// The seed of a random split or a generated instance when none is given.
const DEFAULT_SEED: u64 = 1;

/// The files of an instance, and how to read them.
///
/// Give one of: a [`file`](Self::file); [`customers`](Self::customers) and [`sites`](Self::sites);
/// a [`customer_matrix`](Self::customer_matrix), with any of the other tables; or
/// [`synthetic`](Self::synthetic). Text may be gzipped, and its delimiter, decimal mark and
/// encoding are detected.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (towns, plots) = (folder.path().join("towns.csv"), folder.path().join("plots.csv"));
/// std::fs::write(&towns, "name,x,y,population\nAlder,0,0,900\nBirch,8,0,250\n")?;
/// std::fs::write(&plots, "name,x,y\nquarry,3,4\nmoor,9,9\nmarsh,0,7\n")?;
///
/// let mut input = biopm::Input::default();
/// input.customers = Some(towns);
/// input.sites = Some(plots);
/// input.weight = Some("population".into());
///
/// let reading = input.read()?;
/// for warning in reading.warnings() {
///     eprintln!("warning: {warning}");
/// }
/// let instance = reading.into_instance()?;
/// assert_eq!(instance.customer_count(), 2);
/// assert_eq!(instance.site_id(1), "moor");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Input {
    /// A compiled `.biopm`, or an OpM, OR-Library or TSPLIB file, recognised by its content.
    pub file: Option<PathBuf>,
    /// Customers as CSV, xlsx or GeoJSON, with longitude and latitude, or x and y. Beside a matrix,
    /// it adds weights, names and positions.
    pub customers: Option<PathBuf>,
    /// Candidate sites, in the same forms. Beside a matrix, their positions give the distances
    /// between sites unless `site_matrix` does.
    pub sites: Option<PathBuf>,
    /// Distances: a row per customer and a column per site, with or without ids, or a long table
    /// with a row per pair.
    pub customer_matrix: Option<PathBuf>,
    /// Distances between sites, in the same forms and matched by id.
    pub site_matrix: Option<PathBuf>,
    /// How to measure between positions. By default, haversine for longitude and latitude, and
    /// Euclidean otherwise.
    pub metric: Option<Metric>,
    /// Whether distances are stored, or computed from coordinates when they are needed.
    pub distances: DistanceMode,
    /// The column of `customers` that weights them. By default each counts 1.
    pub weight: Option<String>,
    /// The columns of `customers`, where their names do not tell.
    pub customer_columns: Option<PointColumns>,
    /// The columns of `sites`, where their names do not tell.
    pub site_columns: Option<PointColumns>,
    /// The columns of a long table, where their names do not tell.
    pub matrix_columns: Option<MatrixColumns>,
    /// What to take where the two directions of `site_matrix` differ. By default the shorter, with
    /// a warning.
    pub symmetrize: Option<Symmetrize>,
    /// The distance of the pairs that a matrix lacks: finite, and 0 or more. By default they are an
    /// error.
    pub missing: Option<f32>,
    /// How the nodes of an OR-Library or TSPLIB file become customers and sites. By default each
    /// node is both.
    pub split: Option<Split>,
    /// Generates an instance of `n_customers` and `n_sites` instead of reading one.
    pub synthetic: Option<Synthetic>,
    /// The number of customers to generate.
    pub n_customers: Option<usize>,
    /// The number of sites to generate.
    pub n_sites: Option<usize>,
    /// The seed of `synthetic` or of a random `split`. The default is 1.
    pub instance_seed: Option<u64>,
    /// The threads that compute distances, the caller's included. By default, one for each core.
    /// The instance is the same with any number.
    pub threads: Option<usize>,
    /// Set it to `true` to end the work with [`Error::Cancelled`]. It is checked between the steps
    /// of reading, within a long table of places, and throughout the computing of distances.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Input {
    /// Reads the files and puts them together.
    ///
    /// Settings that contradict each other are an [`Error::Usage`]. A compiled file is checked
    /// against its checksums, except for the distances of a large one, which
    /// [`Instance::verify`](crate::Instance::verify) checks.
    pub fn read(&self) -> Result<Reading> {
        self.read_observed(&|_, _| {})
    }

    /// As [`read`](Self::read). While a long table of places is read, `observer` is told now and then
    /// its path and the number of rows so far.
    pub fn read_observed(&self, observer: &dyn Fn(&Path, usize)) -> Result<Reading> {
        self.check_settings()?;
        check_cancel(self.cancel.as_deref())?;
        let (content, notes, warnings) = if let Some((recipe, choice)) = self.recipe()? {
            recipe.check_counts()?;
            let notes = [recipe.note()].into_iter().chain(choice).collect();
            (Content::Generated(recipe), notes, Vec::new())
        } else if let Some(path) = self
            .file
            .as_deref()
            .filter(|path| compiled::recognises(path))
        {
            if self.metric.is_some() || self.split.is_some() {
                return Err(misuse(
                    "`metric` and `split` cannot change a compiled file; compile its source again",
                ));
            }
            let instance = Box::new(compiled::open(path)?);
            let content = match (self.distances, instance.geometry()) {
                (DistanceMode::Stored, Some(_)) => Content::Expanded(instance),
                (DistanceMode::Computed, None) => {
                    let computed = setting_to("distances", "computed");
                    return Err(Error::file(
                        path,
                        format!(
                            "stores its distances, and no formula for them; leave out {computed}, or compile its source with that"
                        ),
                    ));
                }
                _ => Content::Compiled(instance),
            };
            (content, Vec::new(), Vec::new())
        } else {
            let Parsed {
                mut builder,
                mut notes,
                warnings,
            } = self.parse(observer)?;
            let (customers, sites) = (builder.customers.ids.len(), builder.sites.ids.len());
            let (is_computed, choice) =
                (self.distances).decide(builder.coordinates.is_some(), customers, sites)?;
            builder.is_computed = is_computed;
            notes.extend(choice);
            (Content::Text(Box::new(builder)), notes, warnings)
        };
        Ok(Reading {
            content,
            notes: notes.into_iter().map(Message::new).collect(),
            warnings: warnings.into_iter().map(Message::new).collect(),
            threads: self.threads,
            cancel: self.cancel.clone(),
        })
    }

    /// Refuses to generate what `destination` has no room for. A [`Reading`] checks this too, but
    /// only after its note has announced the instance.
    #[cfg(feature = "cli")]
    pub(crate) fn check_room(&self, destination: &Path) -> Result<()> {
        self.check_settings()?;
        self.recipe()?
            .map_or(Ok(()), |(recipe, _)| recipe.check_room(destination))
    }

    fn seed(&self) -> u64 {
        self.instance_seed.unwrap_or(DEFAULT_SEED)
    }

    /// What to generate, and the note on how its distances are held.
    fn recipe(&self) -> Result<Option<(Recipe, Option<String>)>> {
        let (Some(kind), Some(customers), Some(sites)) =
            (self.synthetic, self.n_customers, self.n_sites)
        else {
            return Ok(None);
        };
        let (is_computed, choice) =
            (self.distances).decide(kind != Synthetic::Graph, customers, sites)?;
        let seed = self.seed();
        Ok(Some((
            Recipe {
                kind,
                customers,
                sites,
                seed,
                is_computed,
            },
            choice,
        )))
    }

    fn parse(&self, observer: &dyn Fn(&Path, usize)) -> Result<Parsed> {
        if let Some(path) = &self.file {
            return research::read(path, self.split, self.metric, self.seed());
        }
        let (customers, sites) = (
            self.points(Role::Customer, observer)?,
            self.points(Role::Site, observer)?,
        );
        let Some(path) = &self.customer_matrix else {
            let (customers, sites) = customers.zip(sites).expect("a lone table is a misuse");
            return assemble::from_positions(customers, sites, self.metric);
        };
        check_cancel(self.cancel.as_deref())?;
        let known = KnownIds {
            customers: customers.as_ref().map(|table| &table.places.ids[..]),
            sites: sites.as_ref().map(|table| &table.places.ids[..]),
        };
        let settings = MatrixSettings {
            columns: self.matrix_columns.clone().unwrap_or_default(),
            symmetrize: self.symmetrize,
            missing: self.missing,
        };
        let parsed = matrix::read(path, self.site_matrix.as_deref(), &settings, known)?;
        let tables = customers.into_iter().chain(sites).collect();
        assemble::beside_matrix(parsed, tables, self.metric)
    }

    fn points(
        &self,
        role: Role,
        observer: &dyn Fn(&Path, usize),
    ) -> Result<Option<PointTable<'_>>> {
        check_cancel(self.cancel.as_deref())?;
        let (path, columns, weight) = match role {
            Role::Customer => (
                &self.customers,
                &self.customer_columns,
                self.weight.as_deref(),
            ),
            Role::Site => (&self.sites, &self.site_columns, None),
        };
        let Some(path) = path else { return Ok(None) };
        let settings = PointSettings {
            on_rows: &|rows| {
                observer(path, rows);
                check_cancel(self.cancel.as_deref())
            },
            role,
            columns: &columns.clone().unwrap_or_default(),
            weight,
            metric: self.metric,
            matrix: self.customer_matrix.as_deref(),
        };
        points::read(path, &settings).map(Some)
    }

    /// Refuses settings that do not go together, whatever the files hold.
    fn check_settings(&self) -> Result<()> {
        let (file, matrix) = (self.file.is_some(), self.customer_matrix.is_some());
        let (customers, sites) = (self.customers.is_some(), self.sites.is_some());
        let site_matrix = self.site_matrix.is_some();
        let measures = !matrix || (sites && !site_matrix);
        let marks_degrees = self.metric == Some(Metric::Haversine) && (customers || sites);
        let generates = self.synthetic.is_some();
        let rules = [
            (
                generates
                    && (file
                        || matrix
                        || site_matrix
                        || customers
                        || sites
                        || self.metric.is_some()),
                "`synthetic` is a whole instance, and cannot be used with files or `metric`",
            ),
            (
                self.n_customers.is_some() != generates || self.n_sites.is_some() != generates,
                "`synthetic`, `n_customers` and `n_sites` go together",
            ),
            (
                file && (matrix || site_matrix || customers || sites),
                "`file` is a whole instance, and cannot be used with matrices or point tables",
            ),
            (
                site_matrix && !matrix,
                "`site_matrix` needs `customer_matrix`",
            ),
            (
                !(file || matrix || customers || sites || generates),
                "no input; name a `file`, or give `customers` and `sites`, `customer_matrix`, or `synthetic`",
            ),
            (
                !matrix && customers != sites,
                "without `customer_matrix`, give both `customers` and `sites`",
            ),
            (
                self.weight.is_some() && !customers,
                "`weight` needs `customers`",
            ),
            (
                self.customer_columns.is_some() && !customers,
                "`customer_columns` needs `customers`",
            ),
            (
                self.site_columns.is_some() && !sites,
                "`site_columns` needs `sites`",
            ),
            (
                self.matrix_columns.is_some() && !matrix,
                "`matrix_columns` needs `customer_matrix`",
            ),
            (
                self.missing.is_some() && !matrix,
                "`missing` needs `customer_matrix`",
            ),
            (
                self.symmetrize.is_some() && !site_matrix,
                "`symmetrize` needs `site_matrix`",
            ),
            (
                self.metric.is_some() && !measures && !marks_degrees,
                "`metric` has nothing to measure: the distances come from matrices",
            ),
            (
                self.split.is_some() && !file,
                "`split` needs a `file` with one set of nodes",
            ),
            (
                self.instance_seed.is_some()
                    && !matches!(self.split, Some(Split::Random))
                    && !generates,
                "`instance_seed` needs `split=random` or `synthetic`",
            ),
            (
                self.missing
                    .is_some_and(|distance| !(0.0..=f32::MAX).contains(&distance)),
                "`missing` must be a finite distance, 0 or more",
            ),
        ];
        let broken = rules.into_iter().find(|&(is_broken, _)| is_broken);
        broken.map_or(Ok(()), |(_, text)| Err(misuse(text)))
    }
}

/// A usage error, from a text with each setting as `name` or `name=value` between backticks.
fn misuse(text: &'static str) -> Error {
    let mark = |(index, part): (usize, &str)| match part.split_once('=') {
        _ if index % 2 == 0 => part.to_owned(),
        Some((name, value)) => setting_to(name, value),
        None => setting(part),
    };
    Error::usage(text.split('`').enumerate().map(mark).collect::<String>())
}
