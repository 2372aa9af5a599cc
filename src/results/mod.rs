//! Front files and traces.

mod csv_front;
mod dat_front;

mod json_front;

mod reader;
mod record;

mod run_record;
pub mod trace;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use self::csv_front::text_cell;
pub use self::reader::read;
pub use self::record::{FrontRecord, Numbering, Plan, all_site_ids};
pub use self::run_record::{InstanceRecord, Number, RunRecord};
use crate::report::{self, geojson_front, plot};
use crate::support::atomic_file::AtomicFile;
use crate::{Error, Instance, Result};

/// A kind of front file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The points alone.
    Csv,
    /// The points and the run.
    Json,
    /// The values alone, for moocore.
    Dat,
    /// The plans as map features.
    GeoJson,
    /// A plot.
    Svg,
    /// The report.
    Html,
}

impl Format {
    /// The extensions that [`of`](Self::of) knows, for messages.
    pub const EXTENSIONS: &str = ".csv, .json, .dat, .geojson, .svg or .html";

    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "dat" => Some(Self::Dat),
            "geojson" => Some(Self::GeoJson),
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            _ => None,
        }
    }

    /// Why this format cannot be written with only `instance` at hand.
    pub fn obstacle(self, instance: Option<&Instance>) -> Option<&'static str> {
        match (self, instance) {
            (Self::GeoJson | Self::Html, None) => {
                Some("this format needs the instance; write it with biopm-front report")
            }
            (Self::GeoJson, Some(instance)) if instance.site_positions().is_none() => Some(
                "GeoJSON needs the sites' coordinates, and this instance has none; give them with --sites",
            ),
            _ => None,
        }
    }

    /// Writes the first front, or as a plot all of them. Given an instance, sites have its numbers.
    pub fn write(
        self,
        fronts: &[FrontRecord],
        instance: Option<&Instance>,
        sink: &mut dyn Write,
    ) -> io::Result<()> {
        let needed = || instance.ok_or_else(|| io::Error::other("this format needs the instance"));
        match self {
            Self::Csv => csv_front::write(&fronts[0], sink),
            Self::Json => json_front::write(&fronts[0], sink),
            Self::Dat => dat_front::write(&fronts[0], sink),
            Self::GeoJson => geojson_front::write(&fronts[0], needed()?, sink),
            Self::Svg => plot::write(fronts, instance, sink),
            Self::Html => report::write(&fronts[0], needed()?, sink),
        }
    }
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    let mut sink = BufWriter::new(file.file());
    let written = write(&mut sink).and_then(|()| sink.flush());
    written.map_err(|cause| Error::io(path, cause))?;
    drop(sink);
    file.commit()
}
