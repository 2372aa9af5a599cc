//! GeoJSON feature collections, with each geometry reduced to one position.

mod features;
mod geometry;

pub use self::features::{Collection, Feature, parse, recognises};
pub use self::geometry::Centre;
