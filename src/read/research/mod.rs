//! The formats of the research literature, recognised by content.

mod nodes;
mod opm;
mod opm_table;
mod orlib;
#[cfg(test)]
mod sample_tests;
pub mod shortest_paths;
#[cfg(test)]
mod tests;
mod tokens;
mod tsplib;
mod tsplib_distances;

use std::io::{Cursor, Read};
use std::path::Path;

use crate::formats::text;
use crate::instance::metric::Metric;
use crate::read::parsed::Parsed;
use crate::support::message::{setting, setting_to};
use crate::{Error, Result};
pub use nodes::Split;
use tokens::Tokens;

/// The most customers, sites or nodes in a file.
const MAX_PLACES: usize = 1_000_000;
/// How far to look for the first line that is not blank or a comment.
const HEAD_BYTES: u64 = 1 << 20;

/// Reads an OpM, OR-Library or TSPLIB file. `seed` decides a random split.
pub fn read(
    path: &Path,
    split: Option<Split>,
    metric: Option<Metric>,
    seed: u64,
) -> Result<Parsed> {
    let mut rest = text::open(path)?;
    let mut head = Vec::new();
    (rest.by_ref().take(HEAD_BYTES).read_to_end(&mut head))
        .map_err(|cause| Error::io(path, cause))?;
    let first_line = (String::from_utf8_lossy(&head).lines())
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with(';'))
        .map(str::to_owned)
        .ok_or_else(|| unrecognised(path, ""))?;
    let source = Box::new(Cursor::new(head).chain(rest));

    if opm::recognises(&first_line) {
        if split.is_some() {
            let split = setting("split");
            let message =
                format!("an OpM file lists its customers and sites apart; leave out {split}");
            return Err(Error::file(path, message));
        }
        return opm::read(Tokens::new(path, source, &opm::SYNTAX), metric);
    }
    let nodes = if tsplib::recognises(&first_line) {
        tsplib::read(Tokens::new(path, source, &tsplib::SYNTAX), metric)?
    } else if orlib::recognises(&first_line) {
        refuse_metric(path, metric, "an OR-Library graph")?;
        orlib::read(Tokens::new(path, source, &orlib::SYNTAX))?
    } else {
        return Err(unrecognised(path, &first_line));
    };
    nodes.split(path, split.unwrap_or(Split::All), seed)
}

/// What to do with a table that was given as a whole instance.
fn table_hint() -> String {
    let [matrix, customers, sites] = ["customer_matrix", "customers", "sites"].map(setting);
    format!(
        "give a table of distances with {matrix}, or tables of points with {customers} and {sites}"
    )
}

fn unrecognised(path: &Path, first_line: &str) -> Error {
    let mut message = "not a compiled .biopm, an OpM file (`type = …`), an OR-Library p-median \
                       graph (`nodes edges p`) or a TSPLIB file (`NAME: …`)"
        .to_owned();
    if first_line.is_empty() {
        message += "; it has no data";
    } else {
        message += &format!("; {}", table_hint());
    }
    Error::file(path, message)
}

fn refuse_metric(path: &Path, metric: Option<Metric>, what: &str) -> Result<()> {
    match metric {
        Some(_) => Err(Error::file(
            path,
            format!(
                "{what} gives its own distances; leave out {}",
                setting("metric")
            ),
        )),
        None => Ok(()),
    }
}

fn check_degrees(path: &Path, positions: &[[f64; 2]]) -> Result<()> {
    match (positions.iter()).find(|[x, y]| x.abs() > 360.0 || y.abs() > 90.0) {
        Some([x, y]) => Err(Error::file(
            path,
            format!(
                "({x}, {y}) is not a longitude and a latitude; leave out {}",
                setting_to("metric", "haversine")
            ),
        )),
        None => Ok(()),
    }
}

/// Makes the file's own `p` the default, if the sites allow it.
fn set_default_p(parsed: &mut Parsed, p: Option<usize>) {
    let sites = parsed.builder.sites.ids.len();
    match p {
        Some(p) if (1..=sites).contains(&p) => {
            parsed.builder.default_p = Some(p);
            parsed.notes[0] += &format!(", p = {p}");
        }
        Some(p) => parsed.warnings.push(format!(
            "the file's p = {p} does not suit {sites} sites and is ignored; choose one with {}",
            setting("p")
        )),
        None => {}
    }
}
