//! From users' files to an instance, with notes and warnings as data.

mod compiled;
mod distances;
mod input;
mod matrix;
mod parsed;
mod points;
mod reading;
mod research;
mod shortest_paths;
pub mod site_list;
mod spool;
mod synthetic;

pub use self::distances::DistanceMode;
pub use self::input::Input;
pub use self::matrix::{MatrixColumns, Symmetrize};
pub use self::points::PointColumns;
pub use self::reading::Reading;
pub use self::research::Split;
pub use self::site_list::read_sites;
pub use self::synthetic::Synthetic;
