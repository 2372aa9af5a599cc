//! Tables as people save them: delimited text and workbooks.

mod bounds;
mod delimited;
mod numbers;
mod quoting;
mod reader;
mod row;
#[cfg(test)]
mod tests;
mod xlsx;

pub use self::numbers::is_value;
pub use self::quoting::quoted;
pub use self::reader::Table;
