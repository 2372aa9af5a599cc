//! Where a table has its positions, and how their cells are read.

use std::path::Path;

use super::system::CoordinateSystem;
use crate::formats::choice::LayerChoice;
use crate::formats::table::{Hemisphere, Table, is_missing, quoted, sexagesimal};
use crate::formats::vector::wkt;
use crate::geo::{Crs, Position, Shape};
use crate::read::columns::{self, PointColumns};
use crate::{Error, Result};

/// A column of geometries is recognised by this many rows.
const JUDGED_ROWS: usize = 50;

pub struct PositionColumns {
    /// The columns of x and y, or the one of geometries.
    pub columns: Vec<usize>,
    /// What the names and the cells so far have shown.
    pub system: CoordinateSystem,
    /// The EPSG code in the geometries.
    code: Option<u32>,
}

impl PositionColumns {
    /// `table` stands before its first row of data. `remedy` is the setting that names coordinates.
    pub fn find(
        table: &Table<'_>,
        header: &[String],
        given: &PointColumns,
        prefers_planar: bool,
        remedy: &str,
    ) -> Result<Option<Self>> {
        let axes = columns::coordinates(header, given, prefers_planar, remedy)
            .map_err(|message| table.file_error(message))?;
        if let Some([x, y]) = axes {
            let in_degrees = columns::is_longitude(&header[x]) && columns::is_latitude(&header[y]);
            let system = if in_degrees {
                CoordinateSystem::Degrees
            } else {
                CoordinateSystem::Unstated
            };
            return Ok(Some(Self {
                columns: vec![x, y],
                system,
                code: None,
            }));
        }
        let rows: Vec<Vec<&str>> = table.ahead().take(JUDGED_ROWS).collect();
        let has_shapes = |&column: &usize| {
            rows.iter()
                .any(|row| row.get(column).is_some_and(|cell| wkt::recognises(cell)))
        };
        match (0..header.len()).filter(has_shapes).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [column] => Ok(Some(Self {
                columns: vec![column],
                system: CoordinateSystem::Unstated,
                code: None,
            })),
            [a, b, ..] => Err(table.file_error(format!(
                "the columns {} and {} both hold geometries; remove one",
                quoted(&header[a]),
                quoted(&header[b])
            ))),
        }
    }

    /// The row's x and y, for a table that has those.
    #[inline]
    pub fn pair(&mut self, table: &Table<'_>) -> Result<Option<Position>> {
        Ok(self
            .coordinate(table, 0)?
            .zip(self.coordinate(table, 1)?)
            .map(Into::into))
    }

    #[inline]
    fn coordinate(&mut self, table: &Table<'_>, axis: usize) -> Result<Option<f64>> {
        let column = self.columns[axis];
        table.number(column).or_else(|error| {
            let (degrees, hemisphere) = sexagesimal(table.text(column)?).ok_or(error)?;
            if hemisphere == [Hemisphere::NorthOrSouth, Hemisphere::EastOrWest][axis] {
                let [found, wanted] = [1 - axis, axis].map(|axis| ["longitude", "latitude"][axis]);
                return Err(table.cell_error(
                    column,
                    format!(
                        "{} is a {found} where a {wanted} belongs; swap the two columns' names",
                        quoted(table.text(column)?)
                    ),
                ));
            }
            self.system = CoordinateSystem::Degrees;
            Ok(Some(degrees))
        })
    }

    pub fn shape(&mut self, table: &Table<'_>) -> Result<Shape> {
        let &[column] = &self.columns[..] else {
            return Ok(self.pair(table)?.map(Shape::point).unwrap_or_default());
        };
        let text = table.long_text(column);
        if is_missing(text) {
            return Ok(Shape::default());
        }
        let (shape, code) =
            wkt::parse(text).map_err(|message| table.cell_error(column, message))?;
        match (self.code, code) {
            (None, Some(new)) => {
                (self.code, self.system) = (
                    code,
                    CoordinateSystem::Declared(Crs::parse(&format!("EPSG:{new}"))),
                )
            }
            (Some(old), Some(new)) if old != new => return Err(table.cell_error(
                column,
                format!(
                    "the SRID is {new}, but {old} in an earlier row; export the table in one system"
                ),
            )),
            _ => {}
        }
        Ok(shape)
    }
}

/// All the shapes in a table, as one.
pub fn shapes_in_table(path: &Path, choice: &LayerChoice) -> Result<(Shape, CoordinateSystem)> {
    let mut table = Table::open(path, choice)?;
    let header = table.first_row("a header and a row for each shape")?;
    let found = PositionColumns::find(
        &table,
        &header,
        &PointColumns::default(),
        false,
        "other names",
    )?;
    let lacking = || {
        Error::file(
            path,
            format!(
                "found no geometries or coordinates among the columns {}; add a column of WKT",
                columns::listed(&header)
            ),
        )
    };
    let (mut positions, mut all) = (found.ok_or_else(lacking)?, Shape::default());
    while table.advance()? {
        all.append(positions.shape(&table)?);
    }
    Ok((all, positions.system))
}
