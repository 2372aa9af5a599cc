//! Sorts the customers into groups whose distances are alike.

use super::clusters::{Clustering, Item};
use crate::simd::Matrix;
use crate::support::random::Random;

/// A customer's distances are projected onto this many axes.
const AXES: usize = 12;
/// The projection reads up to this many sites' rows,
const MOST_ROWS: usize = 1536;
/// and fewer where that would be more than this many distances.
const MOST_CELLS: usize = 1 << 26;

/// Each customer's group, of at most `count`, and the number of groups.
///
/// Each axis is a sum of differences between random pairs of rows: a random projection, which keeps
/// rows apart that differ anywhere, and in which a constant added to a customer's distances cancels.
pub fn group(
    by_site: Matrix,
    members: usize,
    weights: Option<&[f64]>,
    sites: &[u32],
    count: usize,
) -> (Vec<u32>, usize) {
    let item = |index: usize| Item {
        point: [0.0; AXES],
        weight: weights.map_or(1.0, |all| all[index] as f32),
        index: index as u32,
    };
    let mut items: Vec<Item<AXES>> = (0..members).map(item).collect();
    let (mut random, mut sums) = (Random::new(0, 0), vec![0.0f32; members]);
    let pairs = (MOST_CELLS / members)
        .min(MOST_ROWS)
        .min(2 * sites.len())
        .div_ceil(2 * AXES);
    for axis in 0..AXES {
        sums.fill(0.0);
        for _ in 0..pairs {
            let [a, b] = [(); 2].map(|()| by_site.row(sites[random.below(sites.len())] as usize));
            // The division keeps the sum finite whatever the distances.
            sums.iter_mut()
                .zip(a.iter().zip(b))
                .for_each(|(sum, (a, b))| *sum += (a - b) * (0.25 / pairs as f32));
        }
        items
            .iter_mut()
            .zip(&sums)
            .for_each(|(item, &sum)| item.point[axis] = sum);
    }
    let mut clustering = Clustering::new(items);
    let (clusters, mut group_of) = (clustering.refine(count), vec![0; members]);
    for (number, cluster) in (0..).zip(&clusters) {
        for item in &clustering.items[cluster.items.clone()] {
            group_of[item.index as usize] = number;
        }
    }
    (group_of, clusters.len())
}
