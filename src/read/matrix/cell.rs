//! One cell of distance, in a matrix or a long table.

use crate::Result;
use crate::formats::table::Table;

/// A cell's distance, or NaN if it has none. Routers write infinity for no route, which counts as
/// none if `fills_gaps`.
#[inline]
pub fn distance(table: &Table<'_>, column: usize, fills_gaps: bool) -> Result<f32> {
    table.distance(column).or_else(|error| {
        let is_infinite = |text: &str| text.parse() == Ok(f64::INFINITY);
        match table.number(column) {
            Ok(None) => Ok(f32::NAN),
            _ if fills_gaps && is_infinite(table.text(column)?) => Ok(f32::NAN),
            _ => Err(error),
        }
    })
}
