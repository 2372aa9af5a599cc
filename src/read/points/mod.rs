//! Tables of customers or sites: delimited text, workbooks and GeoJSON.

pub mod assemble;
mod columns;
mod geojson;
mod ids;
mod point_table;
mod records;
mod settings;

pub use self::columns::PointColumns;
pub use self::point_table::{PointTable, read};
pub use self::settings::{PointSettings, Role};
