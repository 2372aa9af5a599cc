//! Labelled distance matrices: site ids in the first row, row ids in the first column.

use std::collections::HashMap;
use std::path::Path;

use super::Reading;
use super::spool::{Rows, Spool};
use super::table::{Table, quoted};
use crate::Result;
use crate::instance::format::{MAX_CUSTOMERS, MAX_SITES};
use crate::instance::{Cells, Draft, Places};

const LAYOUT: &str =
    "a matrix is comma-separated, with site ids in its first row and row ids in its first column";

/// Reads the distances from customers (rows) to sites (columns), and those between sites.
pub fn read(customer_path: &Path, site_path: Option<&Path>) -> Result<Reading> {
    let mut table = Table::open(customer_path)?;
    let (corner, sites) = read_header(&mut table)?;
    let (customers, spool) = read_customer_rows(&mut table, sites.len())?;
    let mut warnings = Vec::new();
    if let Some(doubt) = doubt_about_labels(&corner, &customers, &sites) {
        warnings.push(format!("{}: {doubt}", customer_path.display()));
    }
    let note = format!(
        "read {} customers (rows) and {} sites (columns), {} distances between sites",
        customers.len(),
        sites.len(),
        if site_path.is_some() {
            "with"
        } else {
            "without"
        }
    );
    let [customers, sites] = [customers, sites].map(Places::with_ids);
    let mut draft = Draft::new(customers, sites, Box::new(spool));
    if let Some(path) = site_path {
        let mut rows = read_site_rows(&mut Table::open(path)?, &draft.sites.ids)?;
        if let Some(warning) = take_shorter_direction(&mut rows, &draft.sites.ids) {
            warnings.push(format!("{}: {warning}", path.display()));
        }
        let columns = rows.len();
        let distance = move |site: usize, other: usize| rows[site][other];
        draft.site_distances = Some(Box::new(Cells { columns, distance }));
    }
    let notes = vec![note];
    Ok(Reading {
        draft,
        notes,
        warnings,
    })
}

/// The corner cell and the site ids.
fn read_header(table: &mut Table<'_>) -> Result<(String, Vec<String>)> {
    if !table.advance()? {
        return Err(table.file_error(format!("is empty; {LAYOUT}")));
    }
    let corner = table.text(0)?.to_owned();
    if table.width() < 2 {
        return Err(table.cell_error(0, format!("the row has only one cell; {LAYOUT}")));
    }
    if is_number(&corner) {
        let message = format!("a number stands in the corner, as if ids were missing; {LAYOUT}");
        return Err(table.cell_error(0, message));
    }
    if table.width() > MAX_SITES + 1 {
        let message = format!("an instance takes at most {MAX_SITES} sites");
        return Err(table.cell_error(MAX_SITES + 1, message));
    }
    let mut columns = HashMap::new();
    let mut ids = Vec::new();
    for column in 1..table.width() {
        let id = read_id(table, column, "site")?;
        if let Some(earlier) = columns.insert(id, column + 1) {
            return Err(
                table.cell_error(column, repeated("site", id, &format!("column {earlier}")))
            );
        }
        ids.push(id.to_owned());
    }
    Ok((corner, ids))
}

fn read_customer_rows(table: &mut Table<'_>, sites: usize) -> Result<(Vec<String>, Spool)> {
    let mut spool = Spool::new(Rows::Customers, sites);
    let (mut ids, mut lines) = (Vec::new(), HashMap::new());
    let mut row = vec![0.0; sites];
    while table.advance()? {
        check_width(table, sites + 1)?;
        let id = read_id(table, 0, "customer")?;
        if let Some(earlier) = lines.insert(id.to_owned(), table.line()) {
            return Err(table.cell_error(0, repeated("customer", id, &format!("line {earlier}"))));
        }
        if ids.len() == MAX_CUSTOMERS {
            let message = format!("an instance takes at most {MAX_CUSTOMERS} customers");
            return Err(table.cell_error(0, message));
        }
        for (column, cell) in (1..).zip(&mut row) {
            *cell = table.distance(column)?;
        }
        spool.push(&row)?;
        ids.push(id.to_owned());
    }
    if ids.is_empty() {
        return Err(table.file_error("has no row below its header; give one for each customer"));
    }
    if let Some(id) = ids.last().filter(|id| is_total(id)) {
        return Err(table.file_error(format!(
            "line {}: the last row, {}, looks like totals; remove it, or rename it if it is a customer",
            lines[id],
            quoted(id)
        )));
    }
    Ok((ids, spool))
}

/// The site matrix, with its rows and columns in the order of `ids`.
fn read_site_rows(table: &mut Table<'_>, ids: &[String]) -> Result<Vec<Vec<f32>>> {
    let numbers: HashMap<&str, usize> = ids.iter().map(String::as_str).zip(0..).collect();
    let find = |table: &Table<'_>, column: usize| {
        let id = read_id(table, column, "site")?;
        numbers.get(id).copied().ok_or_else(|| {
            let message = format!(
                "site {} is not a column of the customer matrix; both matrices must name the same sites",
                quoted(id)
            );
            table.cell_error(column, message)
        })
    };
    let missing = |what: &str, site: usize| {
        let id = quoted(&ids[site]);
        format!("has no {what} for site {id}; both matrices must name the same sites")
    };
    read_header(table)?;
    let order = (1..table.width()).map(|column| find(table, column));
    let order = order.collect::<Result<Vec<usize>>>()?;
    let mut has_column = vec![false; ids.len()];
    order.iter().for_each(|&site| has_column[site] = true);
    if let Some(site) = has_column.iter().position(|found| !found) {
        return Err(table.file_error(missing("column", site)));
    }
    let mut rows = vec![Vec::new(); ids.len()];
    let mut lines = vec![None; ids.len()];
    while table.advance()? {
        check_width(table, ids.len() + 1)?;
        let site = find(table, 0)?;
        if let Some(earlier) = lines[site].replace(table.line()) {
            let message = repeated("site", &ids[site], &format!("line {earlier}"));
            return Err(table.cell_error(0, message));
        }
        rows[site] = vec![0.0; ids.len()];
        for (column, &other) in (1..).zip(&order).filter(|&(_, &other)| other != site) {
            rows[site][other] = table.distance(column)?;
        }
    }
    match lines.iter().position(Option::is_none) {
        Some(site) => Err(table.file_error(missing("row", site))),
        None => Ok(rows),
    }
}

/// Makes the matrix symmetric, and returns a warning if it was not.
fn take_shorter_direction(rows: &mut [Vec<f32>], ids: &[String]) -> Option<String> {
    let (mut count, mut first) = (0u64, None);
    for b in 1..rows.len() {
        let (above, below) = rows.split_at_mut(b);
        for (a, (row, back)) in above.iter_mut().zip(&mut below[0]).enumerate() {
            if row[b] != *back {
                count += 1;
                first.get_or_insert((a, b, row[b], *back));
                *back = back.min(row[b]);
                row[b] = *back;
            }
        }
    }
    let (a, b, there, back) = first?;
    Some(format!(
        "not symmetric in {count} of its pairs ({} to {} is {there}, and {back} back); \
         the shorter direction is used",
        quoted(&ids[a]),
        quoted(&ids[b])
    ))
}

/// Ids may be numbers, so a matrix that lacks its labels, or has totals, can only be suspected.
fn doubt_about_labels(corner: &str, customers: &[String], sites: &[String]) -> Option<String> {
    if let Some(id) = sites.last().filter(|id| is_total(id)) {
        return Some(format!(
            "{} was read as a site; remove it if it holds totals",
            quoted(id)
        ));
    }
    let name = corner.to_lowercase();
    if name.is_empty() || name.ends_with("id") || name == "customer" {
        return None;
    }
    let (_, place, kind) = [(customers, "column", "customer"), (sites, "row", "site")]
        .into_iter()
        .find(|(ids, ..)| ids.iter().all(|id| is_number(id)))?;
    Some(format!(
        "the numbers in the first {place} were read as {kind} ids; if they are distances, add a {place} of ids"
    ))
}

fn is_total(id: &str) -> bool {
    ["total", "totals", "grand total", "sum"].contains(&id.to_lowercase().as_str())
}

fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

fn read_id<'a>(table: &'a Table<'_>, column: usize, kind: &str) -> Result<&'a str> {
    match table.text(column)? {
        "" => Err(table.cell_error(column, format!("the {kind} id is empty; {LAYOUT}"))),
        id => Ok(id),
    }
}

fn repeated(kind: &str, id: &str, earlier: &str) -> String {
    format!(
        "the {kind} id {} repeats {earlier}; give each {kind} its own id",
        quoted(id)
    )
}

fn check_width(table: &Table<'_>, expected: usize) -> Result<()> {
    let found = table.width();
    if found == expected {
        return Ok(());
    }
    let message = format!(
        "the row has {found} cells where the header has {expected}; give an id and one distance for each site"
    );
    Err(table.cell_error(found.min(expected), message))
}
