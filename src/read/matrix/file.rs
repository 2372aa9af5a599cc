//! Tells a long table from a matrix, and reads either.

use std::path::Path;

use super::grid::Grid;
use super::settings::FileContext;
use super::{long, wide};
use crate::Result;
use crate::formats::table::Table;

pub fn read_grid<'a>(path: &'a Path, context: &FileContext<'_>) -> Result<Grid<'a>> {
    let mut table = Table::open(path)?;
    let top = table.first_row("a matrix or a long table of distances")?;
    let mut grid = match long::LongColumns::find(&table, &top, context)? {
        Some(columns) => long::read(path, &mut table, &top, &columns)?,
        None => wide::read(path, &mut table, &top, context)?,
    };
    grid.remarks.notes.extend(table.notes());
    Ok(grid)
}
