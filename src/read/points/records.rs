//! The rows of a point file, before ids are chosen.

use std::path::Path;

use super::columns::{self, IdRank};
use super::settings::PointSettings;
use crate::formats::table::{Table, quoted};
use crate::instance::MAX_WEIGHT;
use crate::support::message::setting_to;
use crate::{Error, Result};

/// The most columns that are considered for the id and the name.
pub const MAX_LABELS: usize = 32;
const ROWS_PER_REPORT: usize = 50_000;
const MAX_COORDINATE: f64 = 1e15;

/// What a file says about its coordinates.
#[derive(Clone, PartialEq)]
pub enum CoordinateSystem {
    Unstated,
    Degrees,
    Projected(String),
}

pub struct Record {
    /// The line, or the number of the feature.
    pub line: u64,
    /// Its place among the file's records, from 1.
    pub number: usize,
    pub labels: Vec<String>,
    pub position: Option<[f64; 2]>,
    pub weight: f64,
}

pub struct Records<'a> {
    pub path: &'a Path,
    /// `line` or `feature`.
    pub unit: &'static str,
    /// The names of the columns in `Record::labels`.
    pub labels: Vec<String>,
    pub rows: Vec<Record>,
    /// Where the positions come from, if there are any.
    pub coordinates: Option<String>,
    pub system: CoordinateSystem,
    /// The column of the weights, or one that looks like it if none was asked for.
    pub weight: Option<String>,
    pub notes: Vec<String>,
}

impl Records<'_> {
    pub fn error(&self, row: &Record, message: &str) -> Error {
        Error::file(self.path, format!("{} {}: {message}", self.unit, row.line))
    }

    pub fn push(&mut self, row: Record, settings: &PointSettings<'_>) -> Result<()> {
        let role = settings.role;
        if self.rows.len() % ROWS_PER_REPORT == ROWS_PER_REPORT - 1 {
            (settings.on_rows)(self.rows.len() + 1)?;
        }
        if self.rows.len() == role.limit() {
            let message = format!("an instance takes at most {} {role}s", role.limit());
            return Err(self.error(&row, &message));
        }
        if (row.position.iter().flatten())
            .any(|value| !(0.0..=MAX_COORDINATE).contains(&value.abs()))
        {
            let message = format!("a coordinate is beyond ±{MAX_COORDINATE:e}; correct it");
            return Err(self.error(&row, &message));
        }
        self.rows.push(row);
        Ok(())
    }
}

pub fn check_weight(weight: Option<f64>) -> Result<f64, String> {
    match weight {
        Some(weight) if (0.0..=MAX_WEIGHT).contains(&weight) => Ok(weight.abs()),
        Some(weight) if weight < 0.0 => {
            Err(format!("the weight {weight} is negative; give 0 or more"))
        }
        Some(_) => Err(format!(
            "the weight is above {MAX_WEIGHT:e}; scale the weights down"
        )),
        None => Err(
            "the weight is missing or not a number; give one, or 0 to ignore the customer".into(),
        ),
    }
}

/// Reads delimited text or a workbook.
pub fn from_table<'a>(path: &'a Path, settings: &PointSettings<'_>) -> Result<Records<'a>> {
    let mut table = Table::open(path)?;
    let header = table.first_row("a header and a row for each place")?;
    let failed = |message: String| Error::file(path, message);
    let given = settings.columns;
    let remedy = setting_to(settings.role.columns_setting(), "x=COLUMN,y=COLUMN");
    let prefers_planar = settings.prefers_planar();
    let axes = columns::coordinates(&header, given, prefers_planar, &remedy).map_err(failed)?;
    if axes.is_none() && settings.matrix.is_none() {
        return Err(failed(format!(
            "found no longitude and latitude, or x and y, among the columns {}; \
             add a header row, or name them with {remedy}",
            columns::listed(&header)
        )));
    }
    let (weight, mut kept) = settings.named_columns(&header).map_err(failed)?;
    for (column, name) in header.iter().enumerate() {
        let is_number = axes.is_some_and(|axes| axes.contains(&column)) || weight == Some(column);
        let is_label = column == 0 || columns::rank(name) != IdRank::Other;
        if is_label && !is_number && !kept.contains(&column) && kept.len() < MAX_LABELS {
            kept.push(column);
        }
    }
    kept.dedup();
    let in_degrees =
        |[x, y]: [usize; 2]| columns::is_longitude(&header[x]) && columns::is_latitude(&header[y]);
    let likely_weight = || header.iter().position(|name| columns::is_weight(name));
    let mut records = Records {
        path,
        unit: "line",
        labels: kept.iter().map(|&column| header[column].clone()).collect(),
        rows: Vec::new(),
        coordinates: axes
            .map(|[x, y]| format!("{} and {}", quoted(&header[x]), quoted(&header[y]))),
        system: if axes.is_some_and(in_degrees) {
            CoordinateSystem::Degrees
        } else {
            CoordinateSystem::Unstated
        },
        weight: weight
            .or_else(likely_weight)
            .map(|column| header[column].clone()),
        notes: Vec::new(),
    };
    while table.advance()? {
        if table.width() > header.len() && !table.text(table.width() - 1)?.is_empty() {
            let message = format!(
                "the row has {} cells where the header has {}; quote cells that hold the delimiter",
                table.width(),
                header.len()
            );
            return Err(table.cell_error(header.len(), message));
        }
        let labels = kept
            .iter()
            .map(|&column| table.text(column).map(str::to_owned));
        let row = Record {
            line: table.line(),
            number: records.rows.len() + 1,
            labels: labels.collect::<Result<_>>()?,
            position: match axes {
                Some([x, y]) => table.number(x)?.zip(table.number(y)?).map(Into::into),
                None => None,
            },
            weight: match weight {
                Some(column) => check_weight(table.number(column)?)
                    .map_err(|message| table.cell_error(column, message))?,
                None => 1.0,
            },
        };
        records.push(row, settings)?;
    }
    records.notes = table.notes();
    Ok(records)
}
