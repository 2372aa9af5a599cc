//! A GeoJSON feature collection as records.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;

use super::columns::{self, IdRank};
use super::records::{CoordinateSystem, MAX_LABELS, Record, Records, check_weight};
use super::settings::PointSettings;
use crate::formats::geojson::{Centre, Collection, Feature, parse};
use crate::support::message::setting;
use crate::{Error, Result};

const MAX_PROPERTIES: usize = 1000;

/// Reads the `crs` member of the 2008 specification, which GIS programs still write.
fn system(crs: &Value, features: &[Feature]) -> CoordinateSystem {
    if crs.is_null() {
        return CoordinateSystem::Degrees;
    }
    let properties = &crs["properties"];
    let name = properties["name"]
        .as_str()
        .map_or_else(|| properties["code"].to_string(), str::to_uppercase);
    let code = name.rsplit([':', '/']).next().unwrap_or_default();
    // EPSG keeps most geographic systems in the 4000s, among a few projected ones.
    let is_geographic = matches!(code.parse(), Ok(4000..5000 | 6318 | 6668 | 7844));
    let is_small = |centre: &Centre| !matches!(centre.position, Ok(Some([x, y])) if x.abs().max(y.abs()) > 360.0);
    let mut centres = features
        .iter()
        .filter_map(|feature| feature.geometry.as_ref());
    if code.starts_with("CRS") || code == "4326" || (is_geographic && centres.all(is_small)) {
        return CoordinateSystem::Degrees;
    }
    CoordinateSystem::Projected(code.to_owned())
}

pub fn read<'a>(path: &'a Path, settings: &PointSettings<'_>) -> Result<Records<'a>> {
    let given = settings.columns;
    if given.x.is_some() || given.y.is_some() {
        let columns = setting(settings.role.columns_setting());
        return Err(Error::file(
            path,
            format!("positions come from the geometry; leave x and y out of {columns}"),
        ));
    }
    let Collection { features, crs } = parse(path)?;
    let mut names = BTreeSet::new();
    for feature in &features {
        names.extend(
            feature
                .properties
                .iter()
                .flat_map(BTreeMap::keys)
                .map(String::as_str),
        );
        names.extend((!feature.id.is_null()).then_some("id"));
        if names.len() > MAX_PROPERTIES {
            return Err(Error::file(
                path,
                format!("has more than {MAX_PROPERTIES} different properties; remove some"),
            ));
        }
    }
    let header: Vec<String> = names.into_iter().map(str::to_owned).collect();
    let (weight, labels) = settings
        .named_columns(&header)
        .map_err(|message| Error::file(path, message))?;
    let name_of = |column: usize| header[column].clone();
    let weight = weight.map(name_of);
    let mut labels: Vec<String> = labels.into_iter().map(name_of).collect();
    labels.dedup();
    for name in header
        .iter()
        .filter(|name| columns::rank(name) != IdRank::Other)
    {
        if !labels.contains(name) && labels.len() < MAX_LABELS {
            labels.push(name.clone());
        }
    }
    let likely_weight = || header.iter().find(|name| columns::is_weight(name)).cloned();
    let mut records = Records {
        path,
        unit: "feature",
        labels,
        rows: Vec::new(),
        coordinates: Some("the geometry".into()),
        system: system(&crs, &features),
        weight: weight.clone().or_else(likely_weight),
        notes: Vec::new(),
    };
    let mut centroids = 0;
    for (number, feature) in (1..).zip(features) {
        let failed = |message: &str| Error::file(path, format!("feature {number}: {message}"));
        let mut row = Record {
            line: number as u64,
            number,
            labels: records
                .labels
                .iter()
                .map(|name| feature.text(name))
                .collect(),
            position: None,
            weight: 1.0,
        };
        if let Some(name) = &weight {
            let value = feature
                .text(name)
                .parse()
                .ok()
                .filter(|value: &f64| !value.is_nan());
            row.weight = check_weight(value).map_err(|message| failed(&message))?;
        }
        if let Some(centre) = feature.geometry {
            row.position = centre.position.map_err(failed)?;
            centroids += usize::from(centre.is_centroid);
            let is_planar =
                settings.prefers_planar() || records.system != CoordinateSystem::Degrees;
            if !is_planar && centre.span > 180.0 && centre.span <= 360.0 {
                return Err(failed(
                    "the shape spans over 180° of longitude, as across the date line; give a point for it",
                ));
            }
        }
        records.push(row, settings)?;
    }
    if centroids > 0 {
        records.notes.push(format!(
            "{}: shapes stand at their centroids ({centroids} in all)",
            path.display()
        ));
    }
    Ok(records)
}
