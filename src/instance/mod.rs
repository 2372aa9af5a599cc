//! The immutable instance: the `.biopm` format, its writer and its mapping.

mod bands;
mod builder;
mod coordinate_rows;
mod distances;
pub(crate) mod format;
mod from_rows;
mod geometry;
mod kd_tree;
mod mapping;
pub(crate) mod metric;
mod notes;
mod screening;
mod view;
mod writer;

pub use builder::{Cells, InstanceBuilder, MAX_WEIGHT, Places, SiteRows};
pub use distances::{Distances, Source};
pub use from_rows::Labels;
pub use geometry::{Bounds, Coordinates, Formula, Geometry, Points};
pub use kd_tree::KdTree;
pub use notes::{Notes, RasterAxes, Rule, RuleKind};
pub use view::Instance;
