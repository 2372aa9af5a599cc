//! What a column is for, from its name.

use crate::formats::table::quoted;

const LONGITUDE: &str = "longitude lon long lng longitud intptlon intptlong";
const LATITUDE: &str = "latitude lat latitud intptlat";
const X: &str = "x easting east xcoord xcoordinate coordx pointx";
const Y: &str = "y northing north ycoord ycoordinate coordy pointy";
const IDS: &str = "id code key geoid uid uuid fips siteid customerid facilityid nodeid";
const NAMES: &str = "name label title city town site customer facility place location node";
const ROW_NUMBERS: &str = "objectid fid oid gid ogcfid index no nr number";
const WEIGHTS: &str = "weight population pop demand residents inhabitants households";

/// The names of a point table's columns. Those left out are recognised by their usual names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointColumns {
    /// The ids.
    pub id: Option<String>,
    /// What people call the places.
    pub name: Option<String>,
    /// The x or the longitude.
    pub x: Option<String>,
    /// The y or the latitude.
    pub y: Option<String>,
}

/// How well a column would serve as the id, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IdRank {
    Id,
    SomeId,
    Name,
    SomeName,
    RowNumber,
    Other,
}

/// The words of a name in lower case, split at punctuation, digits and a rise to upper case.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for letter in name.chars() {
        if !letter.is_alphabetic() || (after_lower && letter.is_uppercase()) {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase().filter(|c| c.is_alphabetic()));
        after_lower = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn is(list: &str, name: &str) -> bool {
    is_in(list, &words(name).concat())
}

fn mentions(list: &str, name: &str) -> bool {
    is(list, name) || words(name).iter().any(|word| is_in(list, word))
}

pub fn rank(name: &str) -> IdRank {
    let last = words(name).pop().unwrap_or_default();
    match name {
        _ if name.eq_ignore_ascii_case("id") => IdRank::Id,
        _ if is(ROW_NUMBERS, name) => IdRank::RowNumber,
        _ if is_in(IDS, &last) || mentions("id", name) => IdRank::SomeId,
        _ if is("name", name) => IdRank::Name,
        _ if is(NAMES, name) || last.ends_with("name") => IdRank::SomeName,
        _ => IdRank::Other,
    }
}

pub fn is_weight(name: &str) -> bool {
    mentions(WEIGHTS, name)
}

pub fn is_longitude(name: &str) -> bool {
    mentions(LONGITUDE, name)
}

pub fn is_latitude(name: &str) -> bool {
    mentions(LATITUDE, name)
}

pub fn same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

pub fn listed(header: &[String]) -> String {
    let names: Vec<String> = header.iter().take(40).map(|name| quoted(name)).collect();
    let more = if header.len() > 40 { ", …" } else { "" };
    format!("{}{more}", names.join(", "))
}

/// The one column that passes the first test that any column passes.
fn only(header: &[String], tests: &[&dyn Fn(&str) -> bool]) -> Result<Option<usize>, String> {
    for test in tests {
        let mut found = (0..header.len()).filter(|&column| test(&header[column]));
        match (found.next(), found.next()) {
            (None, _) => {}
            (one, None) => return Ok(one),
            (Some(a), Some(b)) => {
                let (a, b) = (quoted(&header[a]), quoted(&header[b]));
                return Err(format!("the columns {a} and {b} could both be meant"));
            }
        }
    }
    Ok(None)
}

/// The column that the user calls `name`.
pub fn named(header: &[String], name: &str) -> Result<usize, String> {
    only(
        header,
        &[&|found| found == name, &|found| same(found, name)],
    )
    .map_err(|doubt| format!("{doubt}; rename one"))?
    .ok_or_else(|| format!("has no column {}; it has {}", quoted(name), listed(header)))
}

/// The columns of x and y. Where a table has both kinds, `prefers_planar` decides. `remedy`
/// is the setting that names them.
pub fn coordinates(
    header: &[String],
    given: &PointColumns,
    prefers_planar: bool,
    remedy: &str,
) -> Result<Option<[usize; 2]>, String> {
    let axis = |given: &Option<String>, list: &str| match given {
        Some(name) => named(header, name).map(Some),
        None => {
            // "Long name" and "North region" are not coordinates.
            let resembles = |name: &str| {
                rank(name) == IdRank::Other && !mentions("east north", name) && mentions(list, name)
            };
            only(header, &[&|name| is(list, name), &resembles])
                .map_err(|doubt| format!("{doubt}; choose with {remedy}"))
        }
    };
    let mut kinds = [(LONGITUDE, LATITUDE), (X, Y)];
    if prefers_planar {
        kinds.reverse();
    }
    for (xs, ys) in kinds {
        if let (Some(x), Some(y)) = (axis(&given.x, xs)?, axis(&given.y, ys)?) {
            if x == y || (is_latitude(&header[x]) && is_longitude(&header[y])) {
                return Err(format!(
                    "x is {} and y is {}; x must be the longitude or easting, and y the other",
                    quoted(&header[x]),
                    quoted(&header[y])
                ));
            }
            return Ok(Some([x, y]));
        }
    }
    match given.x.is_some() || given.y.is_some() {
        true => Err(format!("name both coordinates: {remedy}")),
        false => Ok(None),
    }
}
