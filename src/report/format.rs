//! The output formats.

use std::io::{self, Write};
use std::path::Path;

use super::{geojson_front, html, plot};
use crate::instance::Instance;
use crate::results::{SavedFront, csv_front, dat_front, json_front};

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
        fronts: &[SavedFront],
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
            Self::Html => html::write(&fronts[0], needed()?, sink),
        }
    }
}
