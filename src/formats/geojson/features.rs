//! The features of a GeoJSON collection.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::geometry::Centre;
use crate::formats::text;
use crate::{Error, Result};

const MAX_BYTES: u64 = 256 << 20;

#[derive(Deserialize)]
#[serde(expecting = "an object with \"features\"")]
pub struct Collection {
    pub features: Vec<Feature>,
    #[serde(default)]
    pub crs: Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a feature")]
pub struct Feature {
    #[serde(default)]
    pub id: Value,
    pub properties: Option<BTreeMap<String, Value>>,
    /// May be null, but not absent.
    #[serde(deserialize_with = "Option::deserialize")]
    pub geometry: Option<Centre>,
}

impl Feature {
    fn get(&self, name: &str) -> &Value {
        let property = self.properties.as_ref().and_then(|all| all.get(name));
        property.unwrap_or(if name == "id" { &self.id } else { &Value::Null })
    }

    pub fn text(&self, name: &str) -> String {
        match self.get(name) {
            Value::String(text) => text.trim().to_owned(),
            Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
            _ => String::new(),
        }
    }
}

/// Goes by content, except that a pipe, which can be read only once, goes by its name.
pub fn recognises(path: &Path) -> bool {
    if !path.is_file() {
        return path
            .extension()
            .is_some_and(|end| end == "geojson" || end == "json");
    }
    text::open(path).is_ok_and(|mut text| {
        let start = text.fill_buf().unwrap_or_default().trim_ascii_start();
        matches!(start, [b'{', ..] | [b'[', b'[' | b'{' | b'\n', ..])
    })
}

pub fn parse(path: &Path) -> Result<Collection> {
    let too_large = || {
        let limit = MAX_BYTES >> 20;
        Error::file(
            path,
            format!("GeoJSON is read up to {limit} MiB; export the points as CSV"),
        )
    };
    if path.metadata().is_ok_and(|file| file.len() > MAX_BYTES) {
        return Err(too_large());
    }
    let mut source = text::open(path)?.take(MAX_BYTES + 1);
    let parsed = serde_json::from_reader(BufReader::new(&mut source));
    if source.limit() == 0 {
        return Err(too_large());
    }
    parsed.map_err(|cause| match cause.is_io() {
        true => Error::io(path, cause.into()),
        false => Error::file(
            path,
            format!("{cause}; give a GeoJSON FeatureCollection, nested less than 128 deep"),
        ),
    })
}
