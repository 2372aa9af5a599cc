//! A raster's cells as customers.

use std::path::Path;

use super::point_table::PointTable;
use super::settings::{PointSettings, Role};
use super::system::{self, CoordinateSystem};
use crate::formats::raster::Raster;
use crate::instance::{MAX_WEIGHT, Places, RasterAxes};
use crate::read::columns::PointColumns;
use crate::support::message::setting;
use crate::{Error, Result};

pub fn read<'a>(path: &'a Path, settings: &PointSettings<'_>) -> Result<PointTable<'a>> {
    let failed = |message: String| Error::file(path, message);
    if settings.role == Role::Site {
        return Err(failed(format!(
            "is a GeoTIFF raster, which can only be {}; for a grid of sites, use {}",
            setting("customers"),
            setting("site_spacing")
        )));
    }
    if settings.weight.is_some() || *settings.columns != PointColumns::default() {
        return Err(failed(format!(
            "is a raster, whose values are the weights; leave out {} and {}",
            setting("weight"),
            setting("customer_columns")
        )));
    }
    let raster = Raster::open(path)?;
    let crs = settings.crs.clone().or(raster.crs.clone());
    let axes = RasterAxes {
        crs: crs.as_ref().map(|crs| crs.text.clone()),
        axes: raster.axes,
    };
    let (mut cells, count) = (Vec::new(), std::cell::Cell::new(0));
    let suspect =
        raster.for_each_positive(&|| (settings.on_rows)(count.get()), |row, column, value| {
            if value > MAX_WEIGHT {
                return Err(failed(format!(
                    "row {row}, column {column}: the value {value:e} is too large \
                for a weight; if it marks no data, declare it as such in the \
                file"
                )));
            }
            if cells.len() == Role::Customer.limit() {
                return Err(failed(format!(
                    "has over {} cells above 0; clip it, or make its cells larger",
                    cells.len()
                )));
            }
            cells.push((row, column, value));
            count.set(cells.len());
            Ok(())
        })?;
    if cells.is_empty() {
        return Err(failed(
            "has no cell above 0; give a raster of people".into(),
        ));
    }
    // Tiles and strips must give the same instance.
    cells.sort_unstable_by_key(|&(row, column, _)| (row, column));
    let position = |&(row, column, _): &(u32, u32, f64)| {
        system::check_position(axes.position(row.into(), column.into()))
    };
    let positions: Vec<_> = cells
        .iter()
        .map(position)
        .collect::<Result<_, _>>()
        .map_err(failed)?;
    let mut warnings: Vec<String> = suspect
        .iter()
        .map(|value| {
            format!(
                "some cells hold {value}, which often marks no data, and were \
        counted; if it does, declare it as such in the file"
            )
        })
        .collect();
    warnings.extend(crs.is_none().then(|| {
        format!(
            "states no coordinate system; name it with {}",
            Role::Customer.crs_remedy("EPSG:CODE")
        )
    }));
    let system = crs.map_or(CoordinateSystem::Unstated, CoordinateSystem::Declared);
    let system = system::settle(
        system,
        ("cell", (1..).zip(positions.iter().copied())),
        settings,
        &mut Vec::new(),
    )
    .map_err(failed)?;
    let places = Places {
        positions: Some(positions),
        ..Places::with_ids(
            cells
                .iter()
                .map(|&(row, column, _)| RasterAxes::id(row, column))
                .collect(),
        )
    };
    let weights: Vec<f64> = cells.into_iter().map(|cell| cell.2).collect();
    let note = format!(
        "{}: {} customers from the cells above 0, which add up to {:.0}",
        path.display(),
        weights.len(),
        weights.iter().sum::<f64>()
    );
    Ok(PointTable {
        weights: Some((Some("population".into()), weights)),
        raster: Some(axes),
        has_shapes: true,
        notes: vec![note],
        ..PointTable::new(path, Role::Customer, places, system, warnings)
    })
}
