//! The immutable instance: the `.biopm` format, its writer and its mapping.

mod bands;
mod builder;
mod distances;
pub(crate) mod format;
mod from_rows;
mod mapping;
pub(crate) mod metric;
mod view;
mod writer;

pub use builder::{Cells, InstanceBuilder, MAX_WEIGHT, Places, SiteRows};
pub use distances::Distances;
pub use view::Instance;
