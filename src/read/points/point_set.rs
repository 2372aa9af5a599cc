//! Places that the caller has in memory.

use std::path::Path;

use super::from_layer::Centres;
use super::point_table::PointTable;
use super::records::{check_weight, is_same_value};
use super::settings::PointSettings;
use super::system::{self, CoordinateSystem};
use crate::formats::vector::wkb;
use crate::geo::{Crs, Position};
use crate::instance::Places;
use crate::read::columns;
use crate::support::message::setting;
use crate::{Error, Result};

/// Customers or sites in memory. Each list is empty, or has an entry for every place.
///
/// ```
/// use biopm::{Input, PointSet};
///
/// let (mut towns, mut plots) = (PointSet::default(), PointSet::default());
/// (towns.positions, towns.weights) = (vec![[19.04, 47.50]], vec![1_700_000.0]);
/// plots.positions = vec![[19.5, 47.0], [20.0, 47.4]];
/// (towns.crs, plots.crs) = (Some("EPSG:4326".into()), Some("EPSG:4326".into()));
///
/// let mut input = Input::default();
/// (input.customer_points, input.site_points) = (Some(towns), Some(plots));
/// assert_eq!(input.read()?.into_instance()?.site_id(1), "2");
/// # Ok::<(), biopm::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PointSet {
    /// x and y, or longitude and latitude. NaN says that there is none.
    pub positions: Vec<[f64; 2]>,
    /// In place of positions, geometries as well-known binary. A polygon stands at its centroid.
    pub shapes: Vec<Vec<u8>>,
    /// The coordinate system, as a code, a PROJ string or WKT.
    pub crs: Option<String>,
    /// By default `1`, `2`, …
    pub ids: Vec<String>,
    /// What people call the places.
    pub names: Vec<String>,
    /// The customers' weights, which [`Input::weight`](crate::Input::weight) may give a name.
    pub weights: Vec<f64>,
    /// Named columns, for [`Input::open_where`](crate::Input::open_where) and its like.
    pub columns: Vec<(String, Vec<String>)>,
}

impl PointSet {
    pub(crate) fn table(&self, settings: &PointSettings<'_>) -> Result<PointTable<'static>> {
        let (role, count) = (settings.role, self.positions.len().max(self.shapes.len()));
        let failed =
            |message: String| Error::invalid(format!("{}: {message}", setting(role.name())));
        let mut lengths = [self.ids.len(), self.names.len(), self.weights.len()]
            .into_iter()
            .chain(self.columns.iter().map(|column| column.1.len()));
        if let Some(length) = lengths
            .find(|length| ![0, count].contains(length))
            .or((!self.positions.is_empty() && !self.shapes.is_empty()).then_some(0))
        {
            return Err(failed(format!(
                "there are {count} places, but a list has {length} entries; give one for each, and positions or shapes but not both"
            )));
        }
        let system = self
            .crs
            .as_deref()
            .map_or(CoordinateSystem::Unstated, |crs| {
                CoordinateSystem::Declared(Crs::parse(crs))
            });
        let id = |index: usize| {
            self.ids
                .get(index)
                .cloned()
                .unwrap_or_else(|| (index + 1).to_string())
        };
        let (mut kept, mut positions, mut centres) = (
            Vec::with_capacity(count),
            Vec::<Position>::with_capacity(count),
            Centres::default(),
        );
        for index in 0..count {
            let at = |message: &str| failed(format!("the place {:?}: {message}", id(index)));
            let position = match self.shapes.get(index) {
                Some(bytes) if bytes.is_empty() => None,
                Some(bytes) => wkb::parse(bytes)
                    .and_then(|(shape, _)| centres.of(&shape, &system, settings))
                    .map_err(at)?,
                None => Some(self.positions[index])
                    .filter(|position| !position.iter().any(|value| value.is_nan())),
            };
            let weight = check_weight(
                Some(self.weights.get(index).copied().unwrap_or(1.0))
                    .filter(|weight| !weight.is_nan()),
                settings,
            )
            .map_err(|message| at(&message))?;
            match position {
                Some(position) if weight.is_some() => {
                    positions
                        .push(system::check_position(position).map_err(|message| at(&message))?);
                    kept.push(index);
                }
                _ if settings.skips_incomplete => {}
                _ => {
                    return Err(at(&format!(
                        "a coordinate is missing or NaN; fill it in, or leave such places out with {}",
                        setting("skip_incomplete")
                    )));
                }
            }
        }
        if kept.is_empty() {
            return Err(failed("there is no usable place; give at least one".into()));
        }
        let mut warnings: Vec<String> = (kept.len() < count)
            .then(|| {
                format!(
                    "left out {} places that lack a position or a weight",
                    count - kept.len()
                )
            })
            .into_iter()
            .collect();
        let lines = kept
            .iter()
            .map(|&index| index as u64 + 1)
            .zip(positions.iter().copied());
        let system =
            system::settle(system, ("place", lines), settings, &mut warnings).map_err(failed)?;
        let header: Vec<String> = self.columns.iter().map(|column| column.0.clone()).collect();
        let selected = |(name, wanted): &&(String, String)| {
            let cells = &self.columns[columns::named(&header, name).map_err(failed)?].1;
            Ok(kept
                .iter()
                .filter(|&&index| {
                    cells
                        .get(index)
                        .is_some_and(|cell| is_same_value(cell, wanted))
                })
                .map(|&index| id(index))
                .collect())
        };
        let places = Places {
            ids: kept.iter().map(|&index| id(index)).collect(),
            names: (!self.names.is_empty()).then(|| {
                kept.iter()
                    .map(|&index| self.names[index].clone())
                    .collect()
            }),
            positions: Some(positions),
        };
        Ok(PointTable {
            weights: (!self.weights.is_empty()).then(|| {
                (
                    settings.weight.map(str::to_owned),
                    kept.iter()
                        .map(|&index| self.weights[index].abs())
                        .collect(),
                )
            }),
            selected: settings
                .conditions
                .iter()
                .map(selected)
                .collect::<Result<_>>()?,
            has_shapes: !self.shapes.is_empty(),
            ..PointTable::new(Path::new(role.name()), role, places, system, warnings)
        })
    }
}
