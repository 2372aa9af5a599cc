//! Reads front files: ours in each format, and other solvers' plain lists of values.

use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::csv_front::split_sites;
use super::run_record::RunRecord;
use super::saved_front::{Numbering, PlanRecord, SavedFront};
use super::{dat_front, json_front};
use crate::formats::table::{Table, quoted};
use crate::formats::text;
use crate::pareto::Objective;
use crate::{Error, Result};

const LARGEST_FILE: u64 = 1 << 30;

impl SavedFront {
    /// Reads a CSV, JSON or `.dat` front, or another solver's plain columns of values. The format
    /// is recognised by the content, and the file may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        read_front(path.as_ref())
    }
}

fn read_front(path: &Path) -> Result<SavedFront> {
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

/// The objectives with these names, if every name is known and they are in ascending order.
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

fn own_csv(content: &str, objectives: Vec<Objective>) -> Result<SavedFront, String> {
    // An open quote would swallow the points after it.
    if !content.matches('"').count().is_multiple_of(2) {
        return Err("has a quote that is never closed; is the file cut short?".into());
    }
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
        plans.push(PlanRecord {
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
    Ok(SavedFront::of_plans(objectives, numbering.ids, plans))
}

fn json(content: &str) -> Result<SavedFront, String> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    #[derive(Deserialize)]
    struct JsonPoint {
        f1: Option<f64>,
        f2: Option<f64>,
        f3: Option<f64>,
        sites: Vec<String>,
    }
    #[derive(Deserialize)]
    struct JsonFront {
        objectives: Vec<String>,
        front: Vec<JsonPoint>,
        proved_digest: Option<String>,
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
    let mut file: JsonFront = serde_json::from_str(content).map_err(unreadable)?;
    file.run.search.remove("format");
    let objectives = objectives(file.objectives.iter().map(String::as_str))
        .ok_or("its objectives are not some of f1, f2 and f3, in that order")?;
    let mut numbering = Numbering::default();
    let plan = |(number, point): (usize, &JsonPoint)| {
        let value = |&objective: &Objective| {
            [point.f1, point.f2, point.f3][objective as usize]
                .ok_or_else(|| format!("point {number} has no {}", objective.name()))
        };
        Ok(PlanRecord {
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
    let mut front = SavedFront {
        run: file.run,
        ..SavedFront::of_plans(objectives, numbering.ids, plans)
    };
    let is_unchanged = file.proved_digest == Some(format!("{:016x}", front.digest()));
    front.run.proof = (front.run.proof).filter(|proof| is_unchanged && proof.gap.0 >= 0.0);
    Ok(front)
}

/// The columns of a table that hold the values and the sites.
struct FrontColumns {
    /// The objectives in their own order, each with its column.
    values: Vec<(Objective, usize)>,
    sites: Option<usize>,
}

impl FrontColumns {
    fn in_order(objectives: &[Objective]) -> Self {
        Self {
            values: objectives.iter().copied().zip(0..).collect(),
            sites: None,
        }
    }

    /// If no name is an objective's, the leading columns are f1, f2 and perhaps f3. A mixture of
    /// known and unknown names is refused, since its meaning would be a guess.
    fn of_header(names: &[&str]) -> Option<Self> {
        let sites = names
            .iter()
            .position(|name| name.eq_ignore_ascii_case("sites"));
        let mut values: Vec<(Objective, usize)> = (names.iter().zip(0..))
            .filter_map(|(&name, column)| Some((objectives([name].into_iter())?[0], column)))
            .collect();
        let leading = sites.unwrap_or(names.len());
        if values.is_empty() {
            let objectives = Objective::ALL.get(..leading).filter(|_| leading >= 2)?;
            return Some(Self {
                sites,
                ..Self::in_order(objectives)
            });
        }
        let all_known = values.iter().filter(|value| value.1 < leading).count() == leading;
        values.sort_unstable();
        (all_known && values.is_sorted_by(|a, b| a.0 < b.0)).then_some(Self { values, sites })
    }

    fn width(&self) -> usize {
        let used = self.values.iter().map(|value| value.1).chain(self.sites);
        used.max().map_or(0, |last| last + 1)
    }
}

/// A spreadsheet's failed formula starts with `#` too, and stands for a point.
fn is_comment(cell: &str) -> bool {
    const FAILURES: [&str; 7] = [
        "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
    ];
    cell.starts_with('#') && !FAILURES.contains(&cell)
}

/// A table of values, perhaps with a header, a column of sites and remarks after that.
fn plain(path: &Path, first_line: &str) -> Result<SavedFront> {
    let listed = first_line
        .strip_prefix(dat_front::COMMENT)
        .map(str::split_whitespace);
    let mut columns = listed
        .and_then(|names| objectives(names.map(|name| name.trim_start_matches('-'))))
        .map(|objectives| FrontColumns::in_order(&objectives));
    let (mut table, mut numbering, mut plans) =
        (Table::open(path)?, Numbering::default(), Vec::new());
    let mut header_width = None;
    while table.advance()? {
        let width = table.width();
        let cells: Vec<&str> = (0..width)
            .map(|column| table.text(column))
            .collect::<Result<_>>()?;
        if cells.first().is_none_or(|cell| is_comment(cell)) {
            continue;
        }
        let is_name =
            |cell: &&str| cell.starts_with(char::is_alphabetic) && cell.parse::<f64>().is_err();
        if plans.is_empty() && header_width.is_none() && cells.iter().all(is_name) {
            header_width = Some(width);
            columns = Some(FrontColumns::of_header(&cells).ok_or_else(|| {
                table.file_error("the columns must be some of f1, f2 and f3, each once, then perhaps sites; put any others after sites")
            })?);
            continue;
        }
        let columns = columns
            .get_or_insert_with(|| FrontColumns::in_order(&Objective::ALL[..width.clamp(2, 3)]));
        let most = header_width.unwrap_or(columns.width());
        if !(columns.width()..=most).contains(&width) {
            return Err(table.file_error(format!(
                "line {} has {width} values where {most} belong; give one point a line",
                table.line()
            )));
        }
        let value = |&(_, column): &(Objective, usize)| {
            table
                .number(column)?
                .ok_or_else(|| table.cell_error(column, "the value is missing; fill it in"))
        };
        let sites = split_sites(columns.sites.map_or("", |column| cells[column]));
        plans.push(PlanRecord {
            values: columns.values.iter().map(value).collect::<Result<_>>()?,
            sites: sites.iter().map(|id| numbering.number(id)).collect(),
        });
    }
    let objectives: Vec<Objective> = (columns.iter().flat_map(|columns| &columns.values))
        .map(|value| value.0)
        .collect();
    // No objective is ever negative, so a column of negative values is one that a minimiser wrote.
    for (axis, objective) in objectives.iter().enumerate() {
        if objective.is_maximised() && plans.iter().all(|plan| plan.values[axis] <= 0.0) {
            plans
                .iter_mut()
                .for_each(|plan| plan.values[axis] = 0.0 - plan.values[axis]);
        }
    }
    Ok(SavedFront::of_plans(objectives, numbering.ids, plans))
}
