//! The output formats.

use std::path::Path;

use crate::instance::Instance;
use crate::support::message::setting;
use crate::{Error, Result};

/// A kind of front file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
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
    /// The report: one page with a plot, a map and tables.
    Html,
}

impl Format {
    /// The extensions that [`of`](Self::of) knows, for messages.
    pub(crate) const EXTENSIONS: &str = ".csv, .json, .dat, .geojson, .svg or .html";

    /// The format that a file's extension asks for.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        match path
            .as_ref()
            .extension()?
            .to_str()?
            .to_ascii_lowercase()
            .as_str()
        {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "dat" => Some(Self::Dat),
            "geojson" => Some(Self::GeoJson),
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            _ => None,
        }
    }

    /// The format for `path`, if its extension is known and `instance` has all that it needs.
    ///
    /// [`FrontWriter::save`](crate::FrontWriter::save) checks the same, but this can be asked before
    /// there is a front.
    pub fn checked(path: impl AsRef<Path>, instance: Option<&Instance>) -> Result<Self> {
        let path = path.as_ref();
        let unknown = || Error::file(path, format!("the name must end in {}", Self::EXTENSIONS));
        let format = Self::of(path).ok_or_else(unknown)?;
        match format.obstacle(instance) {
            Some(obstacle) => Err(Error::file(path, obstacle)),
            None => Ok(format),
        }
    }

    /// Why this format cannot be written with only `instance` at hand.
    pub(super) fn obstacle(self, instance: Option<&Instance>) -> Option<String> {
        match (self, instance) {
            (Self::GeoJson | Self::Html, None) => Some(format!(
                "this format needs the instance; write it with {}",
                setting("instance")
            )),
            (Self::GeoJson, Some(instance)) if instance.site_positions().is_none() => {
                Some(format!(
                    "GeoJSON needs the sites' coordinates, and this instance has none; give them with {}",
                    setting("sites")
                ))
            }
            _ => None,
        }
    }
}
