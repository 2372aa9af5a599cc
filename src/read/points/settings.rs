//! What a point table stands for, and what the user said about it.

use std::fmt;
use std::path::Path;

use super::columns::PointColumns;
use crate::instance::format::{MAX_CUSTOMERS, MAX_SITES};
use crate::instance::metric::Metric;
use crate::support::message::setting_to;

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

pub struct PointSettings<'a> {
    pub role: Role,
    pub columns: &'a PointColumns,
    pub weight: Option<&'a str>,
    pub metric: Option<Metric>,
    /// The matrix that the table stands beside.
    pub matrix: Option<&'a Path>,
}

impl PointSettings<'_> {
    pub fn prefers_planar(&self) -> bool {
        self.metric
            .is_some_and(|metric| metric != Metric::Haversine)
    }
}
