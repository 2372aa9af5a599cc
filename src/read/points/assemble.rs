//! An instance from two point tables, or from a matrix and the tables beside it.

use std::collections::HashMap;

use super::point_table::{PointTable, is_on_earth};
use super::records::CoordinateSystem;
use super::settings::Role;
use crate::formats::table::quoted;
use crate::instance::metric::Metric;
use crate::instance::{Coordinates, InstanceBuilder, Places};
use crate::read::parsed::Parsed;
use crate::support::message::{setting, setting_to};
use crate::{Error, Result};

/// How the positions of the tables are measured.
struct Measure {
    metric: Metric,
    geographic: bool,
    /// Nothing says whether the coordinates are degrees, and they could be.
    is_doubtful: bool,
}

impl PointTable<'_> {
    fn positions(&self) -> &[[f64; 2]] {
        self.places.positions.as_deref().unwrap_or_default()
    }

    fn may_be_degrees(&self) -> bool {
        !matches!(self.system, CoordinateSystem::Projected(_))
            && self.positions().iter().copied().all(is_on_earth)
    }

    /// Puts the rows in the order of a matrix's `ids`. Its reader has reported the rows left over.
    fn reorder(&mut self, ids: &[String]) -> Result<()> {
        let (role, own) = (self.role, &self.places.ids);
        let rows: HashMap<&String, usize> = own.iter().zip(0..).collect();
        let order = ids.iter().map(|id| {
            rows.get(id).copied().ok_or_else(|| {
                let (id, remedy) = (quoted(id), role.id_remedy());
                let message =
                    format!("has no row for the matrix's {role} {id}; add it, or {remedy}");
                Error::file(self.path, message)
            })
        });
        let order = order.collect::<Result<Vec<usize>>>()?;
        fn pick<T: Clone>(values: &[T], order: &[usize]) -> Vec<T> {
            order.iter().map(|&row| values[row].clone()).collect()
        }
        self.places = Places {
            ids: ids.to_vec(),
            names: self.places.names.as_ref().map(|names| pick(names, &order)),
            positions: self
                .places
                .positions
                .as_ref()
                .map(|positions| pick(positions, &order)),
        };
        if let Some((_, weights)) = &mut self.weights {
            *weights = pick(weights, &order);
        }
        Ok(())
    }

    fn move_into(self, parsed: &mut Parsed) {
        let builder = &mut parsed.builder;
        match self.role {
            Role::Customer => {
                builder.customers = self.places;
                (builder.notes.weight, builder.weights) = self.weights.unzip();
            }
            Role::Site => builder.sites = self.places,
        }
        parsed.notes.extend(self.notes);
        parsed.warnings.extend(self.warnings);
    }
}

impl Measure {
    fn new<'a>(
        tables: impl IntoIterator<Item = &'a PointTable<'a>>,
        metric: Option<Metric>,
    ) -> Result<Self> {
        let tables: Vec<_> = tables
            .into_iter()
            .filter(|table| !table.positions().is_empty())
            .collect();
        if let [a, b] = tables[..] {
            let remedy = match (&a.system, &b.system) {
                (a, b) if a == b => None,
                (CoordinateSystem::Degrees, _) | (_, CoordinateSystem::Degrees)
                    if a.may_be_degrees() && b.may_be_degrees() =>
                {
                    metric
                        .is_none()
                        .then(|| format!("if both are in degrees, add {}", haversine()))
                }
                (CoordinateSystem::Projected(_), CoordinateSystem::Unstated)
                | (CoordinateSystem::Unstated, CoordinateSystem::Projected(_)) => None,
                _ => Some("convert one to the system of the other".to_owned()),
            };
            if let Some(remedy) = remedy {
                let (a, b) = (a.path.display(), b.path.display());
                return Err(Error::invalid(format!(
                    "{a} and {b} seem to be in different coordinate systems; {remedy}"
                )));
            }
        }
        let geographic = !tables.is_empty()
            && tables
                .iter()
                .all(|table| table.system == CoordinateSystem::Degrees);
        let has_fractions = |table: &&PointTable<'_>| {
            table
                .positions()
                .iter()
                .flatten()
                .any(|value| value.fract() != 0.0)
        };
        Ok(Self {
            metric: metric.unwrap_or(if geographic {
                Metric::Haversine
            } else {
                Metric::Euclidean
            }),
            geographic,
            is_doubtful: metric.is_none()
                && !geographic
                && tables.iter().all(|table| table.may_be_degrees())
                && tables.iter().any(has_fractions),
        })
    }

    fn unit(&self) -> Option<String> {
        match self.metric {
            Metric::Haversine => Some("km".into()),
            _ => self.geographic.then(|| "degrees".into()),
        }
    }

    fn add_site_distances(&self, subject: &str, parsed: &mut Parsed) {
        let Some(positions) = &parsed.builder.sites.positions else {
            return;
        };
        (parsed.builder.site_distances)
            .get_or_insert_with(|| self.metric.rows(positions, positions));
        parsed.builder.notes.site_unit = self.unit();
        let unit = self
            .unit()
            .unwrap_or_else(|| "the unit of the coordinates".into());
        let hint = if self.is_doubtful {
            format!("; if x and y are degrees, add {}", haversine())
        } else {
            String::new()
        };
        parsed.notes.push(format!(
            "{subject} are {}, in {unit}{hint}",
            self.metric.name()
        ));
    }
}

fn haversine() -> String {
    setting_to("metric", "haversine")
}

/// Distances come from the positions, as they are asked for.
pub fn from_positions(
    customers: PointTable<'_>,
    sites: PointTable<'_>,
    metric: Option<Metric>,
) -> Result<Parsed> {
    let measure = Measure::new([&customers, &sites], metric)?;
    let positions = [customers.positions(), sites.positions()];
    let coordinates = Coordinates::from_positions(measure.metric.formula(), positions);
    let mut builder =
        InstanceBuilder::from_coordinates(Places::default(), Places::default(), coordinates);
    builder.geographic = measure.geographic;
    builder.notes.unit = measure.unit();
    let mut parsed = Parsed {
        builder,
        notes: Vec::new(),
        warnings: Vec::new(),
    };
    customers.move_into(&mut parsed);
    sites.move_into(&mut parsed);
    measure.add_site_distances("distances", &mut parsed);
    Ok(parsed)
}

/// Adds weights, names and positions by id, and site distances if there are none.
pub fn beside_matrix(
    mut parsed: Parsed,
    tables: Vec<PointTable<'_>>,
    metric: Option<Metric>,
) -> Result<Parsed> {
    let measure = Measure::new(&tables, metric)?;
    parsed.builder.geographic = measure.geographic;
    for mut table in tables {
        if metric.is_some() && table.role == Role::Site && table.positions().is_empty() {
            return Err(Error::file(
                table.path,
                format!(
                    "{} needs coordinates for every site; add them, or leave it out",
                    setting("metric")
                ),
            ));
        }
        table.reorder(match table.role {
            Role::Customer => &parsed.builder.customers.ids,
            Role::Site => &parsed.builder.sites.ids,
        })?;
        table.move_into(&mut parsed);
    }
    if parsed.builder.site_distances.is_none() {
        measure.add_site_distances(
            "distances between sites come from their positions and",
            &mut parsed,
        );
    }
    Ok(parsed)
}
