//! Sorts the customers into groups that lie close together, by their distances alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::instance::Distances;

/// A customer is located by its distances to this many sites.
const LANDMARKS: usize = 12;

#[derive(Clone, Copy)]
struct Customer {
    place: [f32; LANDMARKS],
    weight: f32,
    index: u32,
}

/// A run of customers and the cut that would narrow it most. Orders by that gain.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    spread_bits: u64,
    start: Reverse<usize>,
    end: usize,
    landmark: usize,
    cut_bits: u32,
}

impl Group {
    fn new(customers: &[Customer], start: usize, end: usize) -> Self {
        let origin = customers[start].place;
        let (mut weight, mut sums, mut squares) = (0.0, [0.0; LANDMARKS], [0.0; LANDMARKS]);
        for customer in &customers[start..end] {
            weight += f64::from(customer.weight);
            for landmark in 0..LANDMARKS {
                let offset = f64::from(customer.place[landmark] - origin[landmark]);
                sums[landmark] += f64::from(customer.weight) * offset;
                squares[landmark] += f64::from(customer.weight) * offset * offset;
            }
        }
        let spread =
            |landmark: usize| (squares[landmark] - sums[landmark].powi(2) / weight).max(0.0);
        let landmark = (0..LANDMARKS)
            .max_by(|&a, &b| spread(a).total_cmp(&spread(b)))
            .unwrap_or(0);
        Self {
            spread_bits: spread(landmark).to_bits(),
            start: Reverse(start),
            end,
            landmark,
            cut_bits: (origin[landmark] + (sums[landmark] / weight) as f32).to_bits(),
        }
    }
}

/// Each customer's group, of at most `count`, and the number of groups. The widest group is halved
/// until there are enough.
pub fn group(
    distances: &Distances,
    weights: Option<&[f64]>,
    sites: &[u32],
    count: usize,
) -> (Vec<u32>, usize) {
    let rows: [&[f32]; LANDMARKS] = std::array::from_fn(|landmark| {
        distances
            .by_site
            .row(sites[landmark * sites.len() / LANDMARKS] as usize)
    });
    let customer = |index: usize| Customer {
        place: rows.map(|row| row[index]),
        weight: weights.map_or(1.0, |weights| weights[index] as f32),
        index: index as u32,
    };
    let mut customers: Vec<Customer> = (0..distances.members).map(customer).collect();
    let mut groups = BinaryHeap::from([Group::new(&customers, 0, customers.len())]);
    while groups.len() < count
        && let Some(mut widest) = groups.pop()
    {
        if widest.spread_bits == 0 {
            groups.push(widest);
            break;
        }
        let (start, end) = (widest.start.0, widest.end);
        let mut middle = start;
        for position in start..end {
            if customers[position].place[widest.landmark] <= f32::from_bits(widest.cut_bits) {
                customers.swap(middle, position);
                middle += 1;
            }
        }
        if middle == start || middle == end {
            widest.spread_bits = 0;
            groups.push(widest);
        } else {
            groups.extend([
                Group::new(&customers, start, middle),
                Group::new(&customers, middle, end),
            ]);
        }
    }
    let mut group_of = vec![0; customers.len()];
    let mut runs: Vec<(usize, usize)> = groups
        .iter()
        .map(|group| (group.start.0, group.end))
        .collect();
    // Neighbouring groups then get neighbouring numbers, and share cache lines.
    runs.sort_unstable();
    for (number, &(start, end)) in (0..).zip(&runs) {
        for customer in &customers[start..end] {
            group_of[customer.index as usize] = number;
        }
    }
    (group_of, runs.len())
}
