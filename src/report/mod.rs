//! Every output format, and those that draw a front: HTML, SVG and map layers.

mod data;
mod dots;
mod format;
mod geojson_front;
mod html;
mod neighbours;
mod packing;
mod plot;
mod reach;
mod writer;

pub use self::format::Format;
pub use self::writer::FrontWriter;
