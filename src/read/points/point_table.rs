//! From the records of a file to places with ids, names, positions and weights.

use std::collections::HashSet;
use std::path::Path;

use super::records::{self, CoordinateSystem, Record, Records};
use super::settings::{PointSettings, Role};
use super::{columns, geojson, ids};
use crate::formats::geojson::recognises as is_geojson;
use crate::formats::table::quoted;
use crate::instance::Places;
use crate::instance::metric::Metric;
use crate::support::message::setting_to;
use crate::{Error, Result};

/// A table that has been read.
pub struct PointTable<'a> {
    pub(super) path: &'a Path,
    pub(super) role: Role,
    pub places: Places,
    /// The column's name and its values.
    pub(super) weights: Option<(String, Vec<f64>)>,
    pub(super) system: CoordinateSystem,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// Reads a table of customers or sites in any of its formats.
pub fn read<'a>(path: &'a Path, settings: &PointSettings<'_>) -> Result<PointTable<'a>> {
    let mut records = match is_geojson(path) {
        true => geojson::read(path, settings)?,
        false => records::from_table(path, settings)?,
    };
    let (role, mut warnings) = (settings.role, Vec::new());
    handle_missing_positions(&mut records, settings, &mut warnings)?;
    if records.rows.is_empty() {
        return Err(Error::file(
            path,
            format!("holds no usable {role}; give at least one"),
        ));
    }
    let system = settle_system(&records, settings, &mut warnings)?;

    let named = |name: &String| {
        columns::named(&records.labels, name).map_err(|message| Error::file(path, message))
    };
    let id = settings.columns.id.as_ref().map(named).transpose()?;
    let id = id
        .or_else(|| ids::in_matrix(&records, settings.matrix?))
        .or_else(|| ids::choose(&records));
    let name = settings.columns.name.as_ref().map(named).transpose()?;
    let mut name = name.or_else(|| ids::names(&records, id));
    if let (Some(id), Role::Site) = (id, role) {
        merge_repeats(&mut records, id, &mut warnings);
    }
    let label = |row: &Record, column: Option<usize>| {
        column.map_or_else(
            || row.number.to_string(),
            |column| row.labels[column].clone(),
        )
    };
    let mut ids: Vec<String> = records.rows.iter().map(|row| label(row, id)).collect();
    let remedy = role.id_remedy();
    if let Some(index) = ids.iter().position(String::is_empty) {
        return Err(records.error(
            &records.rows[index],
            &format!("the id is empty; fill it in, or {remedy}"),
        ));
    }
    if let Some((count, first)) = ids::make_distinct(&mut ids) {
        let row = &records.rows[first];
        if settings.matrix.is_some() {
            let id = quoted(&label(row, id));
            return Err(records.error(
                row,
                &format!(
                    "the id {id} is repeated, so it cannot be matched to the matrix; {remedy}"
                ),
            ));
        }
        warnings.push(format!(
            "numbered the ids that repeat an earlier one ({count} in all, first {} at {} {}); or {remedy}",
            quoted(&ids[first]), records.unit, row.line
        ));
        name = name.or(id);
    }
    let name_of = |(row, id): (&Record, &String)| {
        Some(label(row, name))
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| id.clone())
    };
    let places = Places {
        names: name.map(|_| records.rows.iter().zip(&ids).map(name_of).collect()),
        positions: records.rows.iter().map(|row| row.position).collect(),
        ids,
    };
    let mut notes = std::mem::take(&mut records.notes);
    notes.push(describe(&records, id, settings));
    let weights = records.weight.filter(|_| settings.weight.is_some());
    let weights = weights.map(|name| (name, records.rows.iter().map(|row| row.weight).collect()));
    let warnings = warnings
        .iter()
        .map(|warning| format!("{}: {warning}", path.display()))
        .collect();
    Ok(PointTable {
        path,
        role,
        places,
        weights,
        system,
        notes,
        warnings,
    })
}

fn describe(records: &Records<'_>, id: Option<usize>, settings: &PointSettings<'_>) -> String {
    let (count, role) = (records.rows.len(), settings.role);
    let plural = if count == 1 { "" } else { "s" };
    let ids = id.map_or("their order".into(), |id| quoted(&records.labels[id]));
    let mut note = format!(
        "{}: {count} {role}{plural}, ids from {ids}",
        records.path.display()
    );
    if let Some(source) = &records.coordinates {
        note += &format!(", positions from {source}");
    }
    match records.weight.as_deref().map(quoted) {
        Some(name) if settings.weight.is_some() => format!("{note}, weights from {name}"),
        Some(name) if role == Role::Customer => {
            let weight = setting_to("weight", name);
            format!("{note}; each counts 1 unless you add {weight}")
        }
        _ => note,
    }
}

fn handle_missing_positions(
    records: &mut Records<'_>,
    settings: &PointSettings<'_>,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut missing = records.rows.iter().filter(|row| row.position.is_none());
    let Some(first) = missing.next().filter(|_| records.coordinates.is_some()) else {
        return Ok(());
    };
    let count = 1 + missing.count();
    let tally = format!("({count} in all, first at {} {})", records.unit, first.line);
    if settings.matrix.is_some() {
        warnings.push(format!(
            "no position is used, since some rows have no coordinates {tally}"
        ));
    } else if settings.role == Role::Site {
        warnings.push(format!(
            "skipped the sites that have no coordinates {tally}"
        ));
        records.rows.retain(|row| row.position.is_some());
    } else {
        let message = format!(
            "the customer has no coordinates ({count} in all); fill them in, or remove the row"
        );
        return Err(records.error(first, &message));
    }
    Ok(())
}

/// Keeps one of the rows that share both an id and a position.
fn merge_repeats(records: &mut Records<'_>, id: usize, warnings: &mut Vec<String>) {
    let (mut seen, before) = (HashSet::new(), records.rows.len());
    // Adding 0 turns -0 into 0, so that equal positions have equal bits.
    let bits = |position: [f64; 2]| position.map(|value| (value + 0.0).to_bits());
    records
        .rows
        .retain(|row| seen.insert((row.labels[id].clone(), row.position.map(bits))));
    let count = before - records.rows.len();
    if count > 0 {
        warnings.push(format!(
            "merged the rows that repeat a site's id and position ({count} in all)"
        ));
    }
}

pub fn is_on_earth([longitude, latitude]: [f64; 2]) -> bool {
    (-180.0..=360.0).contains(&longitude) && latitude.abs() <= 90.0
}

/// Weighs what the file says of its coordinates against their values and the metric.
fn settle_system(
    records: &Records<'_>,
    settings: &PointSettings<'_>,
    warnings: &mut Vec<String>,
) -> Result<CoordinateSystem> {
    let is_haversine = settings.metric == Some(Metric::Haversine);
    match &records.system {
        CoordinateSystem::Projected(code) if is_haversine => {
            let message = format!(
                "its crs, {}, is projected; leave out {}",
                quoted(code),
                setting_to("metric", "haversine")
            );
            return Err(Error::file(records.path, message));
        }
        CoordinateSystem::Degrees => {}
        CoordinateSystem::Unstated if is_haversine => {}
        other => return Ok(other.clone()),
    }
    let placed = || {
        records
            .rows
            .iter()
            .filter_map(|row| Some((row, row.position?)))
    };
    let Some((row, [x, y])) = placed().find(|&(_, position)| !is_on_earth(position)) else {
        let zero = placed().find(|&(_, position)| position == [0.0; 2]);
        if let Some((row, _)) = zero.filter(|_| !settings.prefers_planar()) {
            warnings.push(format!(
                "{} {} lies at 0°, 0°, which often stands for an unknown position",
                records.unit, row.line
            ));
        }
        return Ok(CoordinateSystem::Degrees);
    };
    if settings.prefers_planar() {
        return Ok(CoordinateSystem::Unstated);
    }
    let remedy = match is_on_earth([y, x]) {
        true => "the two may be swapped".to_owned(),
        false => format!(
            "if the coordinates are projected, use {}",
            setting_to("metric", "euclidean")
        ),
    };
    Err(records.error(
        row,
        &format!("longitude {x}, latitude {y} is out of range; {remedy}"),
    ))
}
