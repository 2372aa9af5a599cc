//! Reads front files: ours in each format, and other solvers' plain lists of values.

use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::csv_front::split_sites;
use super::record::{FrontRecord, Numbering, Plan};
use super::run_record::RunRecord;
use super::{dat_front, json_front};
use crate::input::table::{Table, quoted};
use crate::input::text;
use crate::{Error, Objective, Result};

const LARGEST_FILE: u64 = 1 << 30;

/// Recognises the format by the content.
pub fn read(path: &Path) -> Result<FrontRecord> {
    let too_large = || Error::file(path, "is over 1 GB, which is more than a front file may be");
    let mut content = String::new();
    let read = text::open(path)?
        .take(LARGEST_FILE + 1)
        .read_to_string(&mut content);
    if read.map_err(|cause| Error::io(path, cause))? as u64 > LARGEST_FILE {
        return Err(too_large());
    }
    let first_line = content.trim_start().lines().next().unwrap_or_default();
    let own_columns = first_line
        .strip_suffix(",sites")
        .and_then(|names| objectives(names.split(',')));
    let in_file = |message: String| Error::file(path, message);
    let mut front = match own_columns {
        Some(objectives) => own_csv(&content, objectives).map_err(in_file)?,
        None if first_line.starts_with('{') => json(&content).map_err(in_file)?,
        None => plain(path, first_line)?,
    };
    if front.plans.is_empty() {
        return Err(in_file("holds no points; name a front file".into()));
    }
    let is_value = |value: &f64| (0.0..1e100).contains(value);
    if let Some(index) = front
        .plans
        .iter()
        .position(|plan| !plan.values.iter().all(is_value))
    {
        return Err(in_file(format!(
            "point {} has a value that is negative or out of range; objectives lie from 0 to 1e100",
            index + 1
        )));
    }
    front.name = path.display().to_string();
    Ok(front)
}

/// The objectives, if all the names are theirs, in order.
fn objectives<'a>(names: impl Iterator<Item = &'a str>) -> Option<Vec<Objective>> {
    let named = |name: &str| {
        Objective::ALL
            .iter()
            .copied()
            .find(|objective| name.eq_ignore_ascii_case(objective.name()))
    };
    let found: Vec<Objective> = names.map(named).collect::<Option<_>>()?;
    (!found.is_empty() && found.is_sorted_by(|a, b| a < b)).then_some(found)
}

fn own_csv(content: &str, objectives: Vec<Objective>) -> Result<FrontRecord, String> {
    let (mut numbering, mut plans) = (Numbering::default(), Vec::new());
    let mut reader = csv::ReaderBuilder::new()
        .flexible(true)
        .from_reader(content.as_bytes());
    for row in reader.records() {
        let row = row.map_err(|cause| cause.to_string())?;
        let line = row.position().map_or(0, csv::Position::line);
        if row.iter().all(|cell| cell.trim().is_empty()) {
            continue;
        }
        if row.len() != objectives.len() + 1 {
            return Err(format!(
                "line {line} has {} cells and the header {}; is the file cut short?",
                row.len(),
                objectives.len() + 1
            ));
        }
        let value = |cell: &str| {
            cell.trim().parse().map_err(|_| {
                format!(
                    "line {line}: {} is not a number; write it like 1234.5",
                    quoted(cell)
                )
            })
        };
        plans.push(Plan {
            values: row
                .iter()
                .take(objectives.len())
                .map(value)
                .collect::<Result<_, _>>()?,
            sites: split_sites(&row[objectives.len()])
                .iter()
                .map(|id| numbering.number(id))
                .collect(),
        });
    }
    Ok(FrontRecord {
        objectives,
        site_ids: numbering.ids,
        plans,
        ..FrontRecord::default()
    })
}

fn json(content: &str) -> Result<FrontRecord, String> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    #[derive(Deserialize)]
    struct Point {
        f1: Option<f64>,
        f2: Option<f64>,
        f3: Option<f64>,
        sites: Vec<String>,
    }
    #[derive(Deserialize)]
    struct File {
        objectives: Vec<String>,
        front: Vec<Point>,
        #[serde(flatten)]
        run: RunRecord,
    }
    let unreadable = |cause: serde_json::Error| {
        format!("is not a whole JSON front ({cause}); name one that biopm wrote")
    };
    let Version { format } = serde_json::from_str(content).map_err(unreadable)?;
    if format > json_front::FORMAT {
        return Err(format!(
            "has format {format}, which is newer than this biopm reads; upgrade biopm"
        ));
    }
    let mut file: File = serde_json::from_str(content).map_err(unreadable)?;
    file.run.search.remove("format");
    let objectives = objectives(file.objectives.iter().map(String::as_str))
        .ok_or("its objectives are not some of f1, f2 and f3, in that order")?;
    let mut numbering = Numbering::default();
    let plan = |(number, point): (usize, &Point)| {
        let value = |&objective: &Objective| {
            [point.f1, point.f2, point.f3][objective as usize]
                .ok_or_else(|| format!("point {number} has no {}", objective.name()))
        };
        Ok(Plan {
            values: objectives
                .iter()
                .map(value)
                .collect::<Result<_, String>>()?,
            sites: point.sites.iter().map(|id| numbering.number(id)).collect(),
        })
    };
    let plans = (1..)
        .zip(&file.front)
        .map(plan)
        .collect::<Result<_, String>>()?;
    Ok(FrontRecord {
        name: String::new(),
        run: file.run,
        objectives,
        site_ids: numbering.ids,
        plans,
    })
}

/// A table of values, perhaps with a header and a last column of sites.
fn plain(path: &Path, first_line: &str) -> Result<FrontRecord> {
    let listed = first_line
        .strip_prefix(dat_front::COMMENT)
        .map(str::split_whitespace);
    let mut named =
        listed.and_then(|names| objectives(names.map(|name| name.trim_start_matches('-'))));
    let (mut table, mut numbering, mut plans) =
        (Table::open(path)?, Numbering::default(), Vec::new());
    let (mut has_header, mut has_sites) = (false, false);
    while table.advance()? {
        let width = table.width();
        let cells: Vec<&str> = (0..width)
            .map(|column| table.text(column))
            .collect::<Result<_>>()?;
        if cells[0].starts_with('#') {
            continue;
        }
        if plans.is_empty()
            && !has_header
            && cells
                .iter()
                .all(|cell| cell.starts_with(char::is_alphabetic))
        {
            (has_header, has_sites) = (true, cells[width - 1].eq_ignore_ascii_case("sites"));
            let names = || cells[..width - usize::from(has_sites)].iter().copied();
            named = objectives(names());
            if named.is_none() && names().any(|name| objectives([name].into_iter()).is_some()) {
                return Err(table.file_error(
                    "the columns must be some of f1, f2 and f3 in that order, then perhaps sites",
                ));
            }
            continue;
        }
        let count = width - usize::from(has_sites);
        let columns = named
            .get_or_insert_with(|| Objective::ALL[..count.clamp(2, 3)].to_vec())
            .len();
        if count != columns {
            return Err(table.file_error(format!(
                "line {} has {count} values where {columns} belong; give one point a line",
                table.line()
            )));
        }
        let value = |column: usize| {
            table
                .number(column)?
                .ok_or_else(|| table.cell_error(column, "the value is missing; fill it in"))
        };
        let sites = split_sites(if has_sites { cells[count] } else { "" });
        plans.push(Plan {
            values: (0..count).map(value).collect::<Result<_>>()?,
            sites: sites.iter().map(|id| numbering.number(id)).collect(),
        });
    }
    let objectives = named.unwrap_or_default();
    // No objective is ever negative, so a column of negative values is one that a minimiser wrote.
    for axis in 0..objectives.len() {
        if objectives[axis].is_maximised() && plans.iter().all(|plan| plan.values[axis] <= 0.0) {
            plans
                .iter_mut()
                .for_each(|plan| plan.values[axis] = 0.0 - plan.values[axis]);
        }
    }
    Ok(FrontRecord {
        objectives,
        site_ids: numbering.ids,
        plans,
        ..FrontRecord::default()
    })
}
