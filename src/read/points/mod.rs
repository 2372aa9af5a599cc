//! Customers or sites: from tables, GIS layers, rasters and memory.

pub mod assemble;
mod far_apart;
mod from_layer;
mod from_raster;
mod from_table;
mod ids;
mod measure;
mod point_set;
mod point_table;
mod position_columns;
mod reader;
mod records;
mod settings;
mod system;
mod totals;

pub use self::point_set::PointSet;
pub use self::point_table::PointTable;
pub use self::position_columns::shapes_in_table;
pub use self::reader::read;
pub use self::settings::{PointSettings, Role};
pub use self::system::{CoordinateSystem, given_crs, is_on_earth};
