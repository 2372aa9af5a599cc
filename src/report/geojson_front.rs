//! A front as GeoJSON: a feature for each plan.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::instance::Instance;
use crate::results::{Number, SavedFront};

pub fn write(front: &SavedFront, instance: &Instance, sink: &mut dyn Write) -> io::Result<()> {
    let positions = (instance.site_positions())
        .ok_or_else(|| io::Error::other("the sites have no coordinates"))?;
    let position = |&site: &usize| match positions[site] {
        [longitude, latitude] if instance.is_geographic() => [wrap(longitude), latitude],
        planar => planar,
    };
    write!(sink, r#"{{"type":"FeatureCollection","features":["#)?;
    for (number, plan) in (1usize..).zip(&front.plans) {
        let mut properties = json!({"plan": number, "sites": front.ids(plan).collect::<Vec<_>>()});
        for (objective, &value) in front.objectives.iter().zip(&plan.values) {
            properties[objective.name()] = json!(Number(value));
        }
        let names: Option<Vec<_>> = plan
            .sites
            .iter()
            .map(|&site| instance.site_name(site))
            .collect();
        if let Some(names) = names {
            properties["names"] = json!(names);
        }
        let coordinates: Vec<_> = plan.sites.iter().map(position).collect();
        let geometry = match coordinates.is_empty() {
            true => Value::Null,
            false => json!({"type": "MultiPoint", "coordinates": coordinates}),
        };
        let comma = if number > 1 { "," } else { "" };
        write!(
            sink,
            "{comma}\n{{\"type\":\"Feature\",\"id\":{number},\"properties\":{properties},\"geometry\":{geometry}}}"
        )?;
    }
    writeln!(sink, "\n]}}")
}

/// Brings a longitude within ±180°. One that is in range already keeps its exact digits.
fn wrap(longitude: f64) -> f64 {
    match longitude.abs() <= 180.0 {
        true => longitude,
        false => longitude - 360.0 * (longitude / 360.0).round(),
    }
}
