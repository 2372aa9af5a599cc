//! Decodes text and tables, whatever they describe.

pub mod table;
pub mod text;
