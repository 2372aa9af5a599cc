//! A GIS layer as records.

use std::path::Path;

use super::records::{Records, check_weight};
use super::settings::PointSettings;
use super::system::{CoordinateSystem, is_on_earth};
use crate::formats::kind::Kind;
use crate::formats::table::ThousandsEvidence;
use crate::formats::vector::Layer;
use crate::geo::{Position, Shape};
use crate::support::message::setting;
use crate::{Error, Result};

/// Reduces shapes to positions, and counts those that were more than a point.
#[derive(Default)]
pub struct Centres(usize);

impl Centres {
    pub fn of(
        &mut self,
        shape: &Shape,
        system: &CoordinateSystem,
        settings: &PointSettings<'_>,
    ) -> Result<Option<Position>, &'static str> {
        // With no system stated, only a shape at both ends of the range of longitudes is taken to wrap.
        let wraps = || {
            shape.vertices().all(is_on_earth)
                && [-1.0, 1.0]
                    .iter()
                    .all(|side| shape.vertices().any(|[x, _]| side * x > 150.0))
        };
        let is_geographic = match (&settings.crs, system) {
            (Some(crs), _) => crs.is_geographic,
            (None, CoordinateSystem::Unstated) => wraps(),
            (None, system) => system.is_geographic(),
        };
        self.0 += usize::from(shape.has_extent());
        shape.centre(is_geographic && !settings.prefers_planar())
    }

    pub fn report(&self, records: &mut Records<'_>) {
        let note = format!(
            "{}: shapes stand at their centroids ({} in all)",
            records.path.display(),
            self.0
        );
        records.notes.extend((self.0 > 0).then_some(note));
    }
}

pub fn read<'a>(
    path: &'a Path,
    kind: Kind,
    layer: Layer<'_>,
    settings: &PointSettings<'_>,
) -> Result<Records<'a>> {
    if settings.columns.x.is_some() || settings.columns.y.is_some() {
        let columns = setting(settings.role.columns_setting());
        return Err(Error::file(
            path,
            format!("positions come from the geometry; leave x and y out of {columns}"),
        ));
    }
    let mut records = Records::new(path, "feature", &layer.columns, &[], settings)?;
    (records.coordinates, records.has_shapes) = (Some("the geometry".into()), true);
    records.system = match layer.crs {
        Some(crs) => CoordinateSystem::Declared(crs),
        None if kind == Kind::Json => CoordinateSystem::Degrees,
        None => CoordinateSystem::Unstated,
    };
    records.notes = layer
        .notes
        .iter()
        .map(|note| format!("{}: {note}", path.display()))
        .collect();
    records.warnings = layer.warnings;
    if records.system == CoordinateSystem::Unstated && settings.crs.is_none() {
        let lack = if kind == Kind::GeoPackage || kind == Kind::FlatGeobuf {
            "states no coordinate system"
        } else {
            "has no .prj file"
        };
        records.warnings.push(format!(
            "{lack}; name its system with {}",
            settings.role.crs_remedy("EPSG:CODE")
        ));
    }
    let (mut centres, mut thousands) = (Centres::default(), ThousandsEvidence::default());
    (layer.features)(&mut |shape, cell| {
        let number = records.rows.len() as u64 + 1;
        let failed = |message: &str| records.error(number, message);
        let weight = match records.weight_column.map(cell) {
            Some(text) => {
                thousands.add(|| Some(&text));
                check_weight(
                    text.parse().ok().filter(|value: &f64| !value.is_nan()),
                    settings,
                )
                .map_err(|message| failed(&message))?
            }
            None => Some(1.0),
        };
        let position = centres
            .of(&shape.map_err(failed)?, &records.system, settings)
            .map_err(failed)?;
        records.push(
            number,
            (position, weight),
            &|column| Ok(cell(column)),
            settings,
        )
    })?;
    records.warnings.extend(thousands.warning(true));
    centres.report(&mut records);
    Ok(records)
}
