//! Coordinate systems and shapes, whatever file they come from.

mod crs;
mod definitions;
mod drawing;
mod ground;
mod outlines;
mod shape;
#[cfg(test)]
mod tests;

pub use self::crs::{Crs, Transform};
pub use self::drawing::{Drawing, Extent, join_across_date_line, unwrap_longitudes};
pub use self::ground::{
    EARTH_METRES, MOST_DISTORTION, distortion, length_unit, metres_in, offset_on_sphere,
    unit_vector, wrap_longitude,
};
pub use self::outlines::Outlines;
pub use self::shape::{Position, Shape};
