//! Candidate sites on a square grid.

use super::frame::Frame;
use crate::geo::{Extent, Outlines, Position, Shape, offset_on_sphere, unit_vector};
use crate::instance::format::MAX_SITES;
use crate::support::message::setting;
use crate::{Error, Result};

/// The most places of the region's bounding box that are tried.
const MOST_TRIED: f64 = 4e7;

/// The grid's places in a region, in the frame, from north to south and west to east. On a plane they
/// are the centres of squares whose corners are multiples of the spacing. On the globe the grid is
/// square in the azimuthal equidistant projection about the region's middle.
pub fn places(
    frame: &Frame,
    region: &Shape,
    inside: &Outlines,
    spacing: f64,
) -> Result<Vec<Position>> {
    let Some(extent) = Extent::of(region.vertices(), frame.radius.is_some()) else {
        return Ok(Vec::new());
    };
    let plain = Extent::of(region.vertices(), false).unwrap_or(extent);
    if frame.radius.is_some()
        && plain.high[0] - plain.low[0] > 359.0
        && extent.size() > 170.0
        && plain.low[1] < 0.0
        && plain.high[1] > 0.0
    {
        return Err(Error::invalid(format!(
            "{} goes round the globe, where no grid is square; list the candidates in {}",
            setting("region"),
            setting("sites")
        )));
    }
    // The middle of a region around a pole is that pole.
    let pole = [plain.low[1], plain.high[1]]
        .into_iter()
        .find(|latitude| frame.radius.is_some() && latitude.abs() == 90.0);
    let centre = pole.map_or(extent.centre(), |latitude| [0.0, latitude]);
    let (step, extent) = match frame.radius {
        Some(radius) => (
            spacing / radius,
            Extent::of(
                region.vertices().map(|vertex| arcs_from(centre, vertex)),
                false,
            )
            .unwrap_or(extent),
        ),
        None => (spacing * frame.scale, extent),
    };
    let too_many = |count: f64| {
        let unit = frame
            .unit
            .as_deref()
            .unwrap_or("the unit of the coordinates");
        Error::invalid(format!(
            "{} is {spacing}, in {unit}, which gives about {count:.0} sites, and an instance takes at most {MAX_SITES}; make it larger",
            setting("site_spacing")
        ))
    };
    let [columns, rows] =
        [0, 1].map(|axis| [extent.low[axis], extent.high[axis]].map(|side| (side / step).floor()));
    let tried = (columns[1] - columns[0] + 1.0) * (rows[1] - rows[0] + 1.0);
    if tried > MOST_TRIED || tried.is_nan() {
        return Err(too_many(tried));
    }
    let place = |row: i64, column: i64| {
        let offset = [column, row].map(|index| (index as f64 + 0.5) * step);
        Some(
            frame
                .radius
                .map_or(offset, |_| offset_on_sphere(centre, offset)),
        )
        .filter(|&place| inside.is_within(place, 0.0))
    };
    let [columns, rows] = [columns, rows].map(|[first, last]| first as i64..=last as i64);
    let every = |stride: usize| {
        let columns = columns.clone().step_by(stride);
        rows.clone()
            .rev()
            .step_by(stride)
            .flat_map(move |row| columns.clone().filter_map(move |column| place(row, column)))
    };
    // A sample refuses a grid that is far too fine at once.
    let estimate = 400 * every(20).count();
    let all: Vec<Position> = every(1)
        .take(if estimate > 2 * MAX_SITES {
            0
        } else {
            MAX_SITES + 1
        })
        .collect();
    if estimate > 2 * MAX_SITES || all.len() > MAX_SITES {
        Err(too_many(estimate.max(all.len()) as f64))
    } else {
        Ok(all)
    }
}

/// How far east and north of `centre` a place is, in radians along the great circle between them.
fn arcs_from(centre: Position, place: Position) -> Position {
    let [x, east, z] = unit_vector([place[0] - centre[0], place[1]]);
    let (sin, cos) = centre[1].to_radians().sin_cos();
    let (north, toward) = (z * cos - x * sin, x * cos + z * sin);
    let across = east.hypot(north).max(f64::MIN_POSITIVE);
    [east, north].map(|part| part * across.atan2(toward) / across)
}
