//! The customers as the map draws them: each as a dot, or where they are many, in the cells of a grid.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::packing::{pack, pack_set};
use crate::instance::{Bounds, Instance};

/// Dots are placed on a grid of this many steps along each side.
const GRID: f64 = ((1 << 25) - 1) as f64;
/// The steps from no weight to the heaviest dot's radius.
const SIZES: f64 = 1023.0;
/// More customers than this are drawn in cells, of which there are then at most as many.
const MOST_DOTS: usize = 100_000;

/// Dots are only drawn, so a place on a fine grid and a radius are enough. Where customers are
/// aggregated, those that the page `names` follow the cells as dots with no weight.
pub fn describe(instance: &Instance, names: &BTreeSet<usize>) -> Option<Value> {
    let positions = instance.customer_positions()?;
    let bounds = Bounds::of(positions.iter().map(|&[x, y]| [x, y, 0.0]));
    let origin = [bounds.low[0], bounds.low[1]];
    let step = [0, 1].map(|axis| (bounds.high[axis] - origin[axis]) / GRID);
    let weight = |customer: usize| instance.weights().map_or(1.0, |all| all[customer]);
    // Where all are equal along an axis, 0 / 0 becomes 0.
    let on_grid = |customer: usize| {
        [0, 1].map(|axis| ((positions[customer][axis] - origin[axis]) / step[axis]).max(0.0))
    };
    let all = (0..positions.len()).map(|customer| (on_grid(customer), weight(customer)));
    let is_aggregated = positions.len() > MOST_DOTS;
    let mut dots: Vec<Dot> = if is_aggregated {
        cells(all)
    } else {
        all.collect()
    };
    let heaviest = dots.iter().map(|dot| dot.1).fold(0.0, f64::max);
    let named: Option<Vec<usize>> = is_aggregated.then(|| names.iter().copied().collect());
    dots.extend(
        named
            .iter()
            .flatten()
            .map(|&customer| (on_grid(customer), 0.0)),
    );
    let has_sizes = is_aggregated || instance.weights().is_some();
    let numbers = dots.iter().flat_map(|&([x, y], weight)| {
        let size = if has_sizes {
            (weight / heaviest).sqrt() * SIZES
        } else {
            0.0
        };
        [x, y, size].map(|value| value.round() as usize)
    });
    Some(json!({
        "origin": origin,
        "step": step,
        "sizes": SIZES,
        "dots": pack(numbers),
        "named": named.as_deref().map(pack_set),
    }))
}

/// A place on the grid, and a weight.
type Dot = ([f64; 2], f64);

/// Each cell's weight at its centre of weight, on the finest grid that leaves few enough cells.
fn cells(customers: impl Iterator<Item = Dot>) -> Vec<Dot> {
    const SIDE: usize = 1024;
    let mut sums = vec![[0.0; 3]; SIDE * SIDE];
    for (place, weight) in customers {
        let [column, row] = place.map(|along| (along / (GRID + 1.0) * SIDE as f64) as usize % SIDE);
        let sum = &mut sums[row * SIDE + column];
        *sum = [
            sum[0] + weight * place[0],
            sum[1] + weight * place[1],
            sum[2] + weight,
        ];
    }
    let filled = sums.iter().enumerate().filter(|(_, sum)| sum[2] > 0.0);
    let mut cells: BTreeMap<[usize; 2], [f64; 3]> = filled
        .map(|(cell, &sum)| ([cell / SIDE, cell % SIDE], sum))
        .collect();
    while cells.len() > MOST_DOTS {
        for (cell, sum) in std::mem::take(&mut cells) {
            let coarser = cells.entry(cell.map(|along| along / 2)).or_default();
            (0..3).for_each(|part| coarser[part] += sum[part]);
        }
    }
    cells
        .into_values()
        .map(|[x, y, weight]| ([x / weight, y / weight], weight))
        .collect()
}
