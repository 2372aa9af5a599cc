//! Decodes text, tables and GeoJSON, whatever they describe.

pub mod geojson;
pub mod table;
pub mod text;
pub mod tokens;
