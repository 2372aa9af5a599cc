//! How to draw the radius around a site. A circle would mislead where distances follow roads.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::packing::pack;
use crate::instance::Instance;
use crate::instance::metric::Metric;
use crate::support::thread_pool::ThreadPool;

/// How many sites are sampled to tell whether the distances follow from the coordinates.
const SAMPLES: usize = 16;
/// An outline joins the outermost places in this many directions.
const DIRECTIONS: usize = 16;

/// The shape that the map should draw, if it has the coordinates for one.
pub fn describe(
    instance: &Instance,
    radius: f64,
    used: &[bool],
    pool: &ThreadPool,
) -> Option<Value> {
    let (sites, customers) = (instance.site_positions()?, instance.customer_positions()?);
    let rows = instance.customer_distances().by_site;
    let follows = |metric: Metric| {
        let direct = metric.rows(sites, customers);
        let mut row = vec![0.0; customers.len()];
        let mut samples = (0..sites.len()).step_by(sites.len().div_ceil(SAMPLES));
        samples.all(|site| {
            let agrees = |(a, b): (&f32, &f32)| (a - b).abs() <= 0.01 * b.max(radius as f32);
            direct.fill(site, &mut row, customers.len()).is_ok()
                && row.iter().zip(rows.row(site)).all(agrees)
        })
    };
    let shapes: &[_] = match instance.is_geographic() {
        true => &[(Metric::Haversine, "circle")],
        false => &[
            (Metric::Euclidean, "circle"),
            (Metric::Manhattan, "diamond"),
        ],
    };
    if let Some((_, shape)) = shapes.iter().find(|(metric, _)| follows(*metric)) {
        return Some(json!({ "shape": shape }));
    }
    let hull = |site: usize| {
        let places = customers.iter().zip(rows.row(site)).enumerate();
        let within = places.filter(|(_, (_, distance))| **distance <= radius as f32);
        let offsets = within.map(|(customer, ([x, y], _))| {
            let mut east = x - sites[site][0];
            if instance.is_geographic() {
                east = (east + 180.0).rem_euclid(360.0) - 180.0;
            }
            (customer + 1, [east, y - sites[site][1]])
        });
        (site, pack(outline(offsets)))
    };
    let open = (0..sites.len()).filter(|&site| used[site]).collect();
    let hulls: BTreeMap<_, _> = pool.map(open, hull).into_iter().collect();
    Some(json!({ "shape": "hull", "hulls": hulls }))
}

/// The numbers of the offsets that reach furthest from a site in each direction, anticlockwise.
/// The site itself is number 0.
fn outline(offsets: impl Iterator<Item = (usize, [f64; 2])>) -> Vec<usize> {
    let directions: [_; DIRECTIONS] =
        std::array::from_fn(|step| (TAU * step as f64 / DIRECTIONS as f64).sin_cos());
    let mut outermost = [(0, 0.0); DIRECTIONS];
    for (number, [x, y]) in offsets {
        for (corner, (sin, cos)) in outermost.iter_mut().zip(directions) {
            let along = x * cos + y * sin;
            if along > corner.1 {
                *corner = (number, along);
            }
        }
    }
    let mut corners = outermost.map(|(number, _)| number).to_vec();
    corners.dedup();
    corners
}
