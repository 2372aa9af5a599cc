//! What a point table stands for, and what the user said about it.

use std::fmt;
use std::path::Path;

use super::columns::{self, PointColumns};
use crate::instance::format::{MAX_CUSTOMERS, MAX_SITES};
use crate::instance::metric::Metric;
use crate::support::message::setting_to;

/// What the rows of a point table stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Customer,
    Site,
}

impl Role {
    /// The name of the setting that chooses this table's columns.
    pub fn columns_setting(self) -> &'static str {
        match self {
            Self::Customer => "customer_columns",
            Self::Site => "site_columns",
        }
    }

    /// The remedy for a wrong choice of ids.
    pub fn id_remedy(self) -> String {
        let columns = setting_to(self.columns_setting(), "id=COLUMN");
        format!("choose the ids with {columns}")
    }

    pub fn limit(self) -> usize {
        match self {
            Self::Customer => MAX_CUSTOMERS,
            Self::Site => MAX_SITES,
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Customer => "customer",
            Self::Site => "site",
        })
    }
}

/// How one point table is to be read.
pub struct PointSettings<'a> {
    pub role: Role,
    pub columns: &'a PointColumns,
    pub weight: Option<&'a str>,
    pub metric: Option<Metric>,
    /// The matrix that the table stands beside.
    pub matrix: Option<&'a Path>,
    /// Is told the number of rows read now and then, and may end the reading.
    pub on_rows: &'a dyn Fn(usize) -> crate::Result<()>,
}

impl PointSettings<'_> {
    /// Finds the columns that the user named: that of the weights, then those of the id and name.
    pub fn named_columns(&self, header: &[String]) -> Result<(Option<usize>, Vec<usize>), String> {
        let find = |name: &str| columns::named(header, name);
        let weight = self.weight.map(find).transpose()?;
        let labels = [&self.columns.id, &self.columns.name].into_iter().flatten();
        let labels = labels.map(|name| find(name)).collect::<Result<_, _>>()?;
        Ok((weight, labels))
    }

    /// Whether the user asked for a metric of the plane, so that x and y are not taken for degrees.
    pub fn prefers_planar(&self) -> bool {
        self.metric
            .is_some_and(|metric| metric != Metric::Haversine)
    }
}
