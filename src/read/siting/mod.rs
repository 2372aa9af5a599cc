//! Where facilities may go: a region, areas to avoid, a grid of candidates, and sites chosen by a column.

mod area;
mod frame;
mod grid;
mod rules;

pub use self::area::Area;
pub use self::rules::{Ground, Siting};
