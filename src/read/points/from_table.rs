//! Delimited text or a workbook as records.

use std::path::Path;

use super::from_layer::Centres;
use super::position_columns::PositionColumns;
use super::records::{Records, check_weight};
use super::settings::PointSettings;
use crate::Result;
use crate::formats::table::{Table, ThousandsEvidence, is_value, quoted};
use crate::formats::vector::wkt;
use crate::read::{columns, sheets};
use crate::support::message::setting_to;

/// Reads the header, which may stand below a row of group headings. Without one, columns are numbered.
fn read_header(table: &mut Table<'_>, settings: &PointSettings<'_>) -> Result<Vec<String>> {
    let mut header = table.first_row("a header and a row for each place")?;
    if !settings.has_header {
        table.step_back();
        return Ok((1..=header.len().max(table.usual_width()))
            .map(|number| number.to_string())
            .collect());
    }
    let has_shape = |row: &[&str]| row.iter().any(|cell| wkt::recognises(cell));
    let shapes: Vec<bool> = table.ahead().take(2).map(|row| has_shape(&row)).collect();
    let is_grouping =
        !sheets::has_positions(&header, settings.columns) && shapes.first() != Some(&true);
    let heads_shapes = shapes == [false, true] && header.contains(&String::new());
    table.join_lower_header(&mut header, |below| {
        is_grouping
            && (sheets::has_positions(below, settings.columns)
                || (heads_shapes && !below.contains(&String::new())))
    })?;
    Ok(header)
}

pub fn read<'a>(path: &'a Path, settings: &PointSettings<'_>) -> Result<Records<'a>> {
    let mut table = Table::open(path, &settings.layer)?;
    let header = read_header(&mut table, settings)?;
    let (role, is_number) = (settings.role, |name: &String| {
        !name.is_empty() && is_value(name)
    });
    let remedy = setting_to(role.columns_setting(), "x=COLUMN,y=COLUMN");
    let mut names = header.clone();
    let weight = settings
        .weight
        .and_then(|name| columns::named(&header, name).ok());
    weight
        .filter(|_| settings.columns.x.is_none())
        .into_iter()
        .for_each(|column| names[column].clear());
    let mut positions = PositionColumns::find(
        &table,
        &names,
        settings.columns,
        settings.prefers_planar(),
        &remedy,
    )?;
    let used = positions
        .as_ref()
        .map_or(Vec::new(), |found| found.columns.clone());
    let is_data = match used[..] {
        [] => {
            settings.matrix.is_none() && header.iter().filter(|name| is_number(name)).count() >= 2
        }
        _ => used.iter().all(|&column| {
            is_number(&header[column]) && header[column].contains(['.', ',', '-'])
                || header[column].len() > 4 && is_number(&header[column])
                || wkt::recognises(&header[column])
        }),
    };
    if is_data && settings.has_header {
        return Err(table.file_error(format!(
            "its first row, {}, looks like a place and not a header; add a header row, or say {} and number the columns, as in {}",
            columns::listed(&header), setting_to("no_header", role.name()), setting_to(role.columns_setting(), "id=1,x=2,y=3")
        )));
    }
    if positions.is_none() && settings.matrix.is_none() {
        return Err(table.file_error(format!(
            "found no longitude and latitude, or x and y, among the \
            columns {}; name them with {remedy}",
            columns::listed(&header)
        )));
    }
    let mut records = Records::new(path, "line", &header, &used, settings)?;
    records.coordinates = positions.as_ref().map(|_| {
        used.iter()
            .map(|&column| quoted(&header[column]))
            .collect::<Vec<_>>()
            .join(" and ")
    });
    records.has_shapes = used.len() == 1;
    let (mut centres, mut thousands) = (
        Centres::default(),
        [(); 3].map(|()| ThousandsEvidence::default()),
    );
    while table.advance()? {
        if table.width() > header.len() && !table.text(table.width() - 1)?.is_empty() {
            let message = format!(
                "the row has {} cells where the header has {}; quote cells that hold the delimiter",
                table.width(),
                header.len()
            );
            return Err(table.cell_error(header.len(), message));
        }
        let position = match &mut positions {
            None => None,
            Some(found) if records.has_shapes => {
                let shape = found.shape(&table)?;
                centres
                    .of(&shape, &found.system, settings)
                    .map_err(|message| table.cell_error(used[0], message))?
            }
            // A row of totals may have a dash where it has no position.
            Some(found) => found.pair(&table).or_else(|error| {
                if columns::mentions_total(table.text(0)?) {
                    Ok(None)
                } else {
                    Err(error)
                }
            })?,
        };
        let weight = match records.weight_column {
            Some(column) => check_weight(table.number(column)?, settings)
                .map_err(|message| table.cell_error(column, message))?,
            None => Some(1.0),
        };
        for (evidence, &column) in thousands
            .iter_mut()
            .zip(records.weight_column.iter().chain(&used))
        {
            evidence.add(|| table.doubtful_number(column));
        }
        records.push(
            table.line(),
            (position, weight),
            &|column| table.text(column).map(str::to_owned),
            settings,
        )?;
    }
    records.system = positions.map_or(records.system, |found| found.system);
    let weights = usize::from(records.weight_column.is_some());
    let judged = thousands
        .iter()
        .enumerate()
        .take(if records.system.is_geographic() {
            weights
        } else {
            3
        });
    records.warnings = table.warnings();
    records.warnings.extend(
        judged
            .filter_map(|(index, evidence)| evidence.warning(index < weights))
            .take(1),
    );
    records.notes = table.notes();
    centres.report(&mut records);
    Ok(records)
}
