//! Every input option, and the reader that they call for.

use std::path::PathBuf;

use super::Reading;
use super::matrix::{self, Known};
use super::points::{self, Columns, Points, Role, assemble};
use super::research::{self, Split};
use super::synthetic::{self, Generator};
use crate::instance::metric::Metric;
use crate::{Error, Result};

/// The seed of a random split or a generated instance when none is given.
pub const DEFAULT_SEED: u64 = 1;

/// The files to read and how. The fields are named after the flags.
#[derive(Default)]
pub struct Request {
    /// An OpM, OR-Library or TSPLIB file.
    pub file: Option<PathBuf>,
    /// Distances between customers and sites.
    pub customer_matrix: Option<PathBuf>,
    /// Distances between sites.
    pub site_matrix: Option<PathBuf>,
    /// A point table of customers.
    pub customers: Option<PathBuf>,
    /// A point table of sites.
    pub sites: Option<PathBuf>,
    /// How to measure between positions.
    pub metric: Option<Metric>,
    /// The column of `customers` that holds weights.
    pub weight: Option<String>,
    /// Columns of `customers`.
    pub customer_columns: Option<Columns>,
    /// Columns of `sites`.
    pub site_columns: Option<Columns>,
    /// How to read the matrices.
    pub matrix: matrix::Settings,
    /// How to divide the nodes of `file`.
    pub split: Option<Split>,
    /// What to generate,
    pub synthetic: Option<Generator>,
    /// with how many customers
    pub n_customers: Option<usize>,
    /// and sites.
    pub n_sites: Option<usize>,
    /// The seed of a random split or a generated instance.
    pub instance_seed: Option<u64>,
}

impl Request {
    /// Why the options do not go together, whatever the files hold.
    pub fn misuse(&self) -> Option<&'static str> {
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
                "--synthetic is a whole instance, and cannot be used with files or --metric",
            ),
            (
                self.n_customers.is_some() != generates || self.n_sites.is_some() != generates,
                "--synthetic, --n-customers and --n-sites go together",
            ),
            (
                file && (matrix || site_matrix || customers || sites),
                "FILE is a whole instance, and cannot be used with matrices or point tables",
            ),
            (
                site_matrix && !matrix,
                "--site-matrix needs --customer-matrix",
            ),
            (
                !(file || matrix || customers || sites || generates),
                "no input; name a FILE, or give --customers and --sites, --customer-matrix, or --synthetic",
            ),
            (
                !matrix && customers != sites,
                "without --customer-matrix, give both --customers and --sites",
            ),
            (
                self.weight.is_some() && !customers,
                "--weight needs --customers",
            ),
            (
                self.customer_columns.is_some() && !customers,
                "--customer-columns needs --customers",
            ),
            (
                self.site_columns.is_some() && !sites,
                "--site-columns needs --sites",
            ),
            (
                !self.matrix.columns.is_empty() && !matrix,
                "--matrix-columns needs --customer-matrix",
            ),
            (
                self.matrix.missing.is_some() && !matrix,
                "--missing needs --customer-matrix",
            ),
            (
                self.matrix.symmetrize.is_some() && !site_matrix,
                "--symmetrize needs --site-matrix",
            ),
            (
                self.metric.is_some() && !measures && !marks_degrees,
                "--metric has nothing to measure: the distances come from matrices",
            ),
            (
                self.split.is_some() && !file,
                "--split needs a FILE with one set of nodes",
            ),
            (
                self.instance_seed.is_some()
                    && !matches!(self.split, Some(Split::Random))
                    && !generates,
                "--instance-seed needs --split random or --synthetic",
            ),
        ];
        rules
            .into_iter()
            .find_map(|(is_broken, message)| is_broken.then_some(message))
    }

    /// Reads the files and puts them together.
    pub fn read(&self) -> Result<Reading> {
        if let Some(message) = self.misuse() {
            return Err(Error::invalid(message));
        }
        let seed = self.instance_seed.unwrap_or(DEFAULT_SEED);
        if let (Some(layout), Some(customers), Some(sites)) =
            (self.synthetic, self.n_customers, self.n_sites)
        {
            return synthetic::generate(layout, customers, sites, seed);
        }
        if let Some(path) = &self.file {
            return research::read(path, self.split, self.metric, seed);
        }
        let (customers, sites) = (self.points(Role::Customer)?, self.points(Role::Site)?);
        let Some(path) = &self.customer_matrix else {
            let (customers, sites) = customers.zip(sites).expect("a lone table is a misuse");
            return assemble::from_positions(customers, sites, self.metric);
        };
        let known = Known {
            customers: customers.as_ref().map(|table| &table.places.ids[..]),
            sites: sites.as_ref().map(|table| &table.places.ids[..]),
        };
        let reading = matrix::read(path, self.site_matrix.as_deref(), &self.matrix, known)?;
        assemble::beside_matrix(
            reading,
            customers.into_iter().chain(sites).collect(),
            self.metric,
        )
    }

    fn points(&self, role: Role) -> Result<Option<Points<'_>>> {
        let (path, columns, weight) = match role {
            Role::Customer => (
                &self.customers,
                &self.customer_columns,
                self.weight.as_deref(),
            ),
            Role::Site => (&self.sites, &self.site_columns, None),
        };
        let settings = points::Settings {
            role,
            columns: &columns.clone().unwrap_or_default(),
            weight,
            metric: self.metric,
            matrix: self.customer_matrix.as_deref(),
        };
        path.as_deref()
            .map(|path| points::read(path, &settings))
            .transpose()
    }
}
