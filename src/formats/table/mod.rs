//! Tables as people save them: delimited text and workbooks.

mod angles;
mod bounds;
mod delimited;
mod footnotes;
mod numbers;
mod quoting;
mod reader;
mod row;
#[cfg(test)]
mod tests;
mod workbook;

pub use self::angles::{Hemisphere, sexagesimal};
pub use self::numbers::{ThousandsEvidence, is_missing, is_value};
pub use self::quoting::quoted;
pub use self::reader::Table;
#[cfg(feature = "unstable")]
pub use self::workbook::packed as packed_workbook;
