//! Picks a few points that stand for a whole front.

use std::collections::BinaryHeap;

use super::hypervolume::hypervolume;
use super::set::ObjectiveVector;

/// The ascending indices of at most `count` of a Pareto set's vectors: the extremes, then those that
/// keep the most hypervolume. With three objectives the choice is greedy.
pub fn representatives(vectors: &[ObjectiveVector], reference: &[f64], count: usize) -> Vec<usize> {
    if vectors.len() <= count {
        return (0..vectors.len()).collect();
    }
    let mut chosen = Vec::new();
    for axis in 0..reference.len() {
        let best =
            (0..vectors.len()).max_by(|&a, &b| vectors[a][axis].total_cmp(&vectors[b][axis]));
        chosen.extend(best.filter(|best| !chosen.contains(best) && chosen.len() < count));
    }
    chosen.sort_unstable();
    match reference.len() {
        2 if count > 2 => best_chain(vectors, reference[1], count),
        _ => add_greedily(vectors, reference, chosen, count),
    }
}

/// The best `count` points from the first to the last, by dynamic programming.
fn best_chain(vectors: &[ObjectiveVector], floor: f64, count: usize) -> Vec<usize> {
    // The chain's k-th point is one of the `width` from index k on.
    let width = vectors.len() - count + 1;
    let mut volumes = vec![f64::NEG_INFINITY; width];
    volumes[0] = 0.0;
    let mut links: Vec<Vec<u32>> = Vec::with_capacity(count);
    for link in 1..count {
        let (mut next, mut from) = (vec![0.0; width], vec![0; width]);
        // A later point's best predecessor is never earlier, so halving narrows the search.
        let mut parts = vec![(0..width, 0, width - 1)];
        while let Some((targets, first, last)) = parts.pop() {
            if targets.is_empty() {
                continue;
            }
            let middle = targets.start.midpoint(targets.end);
            let vector = vectors[link + middle];
            let volume = |source: usize| {
                volumes[source] + (vector[0] - vectors[link - 1 + source][0]) * (vector[1] - floor)
            };
            let best = (first..=last.min(middle))
                .max_by(|&a, &b| volume(a).total_cmp(&volume(b)))
                .unwrap_or(first);
            (next[middle], from[middle]) = (volume(best), best as u32);
            parts.extend([
                (targets.start..middle, first, best),
                (middle + 1..targets.end, best, last),
            ]);
        }
        volumes = next;
        links.push(from);
    }
    let mut place = width - 1;
    let mut chain = vec![vectors.len() - 1; count];
    for (link, from) in links.iter().enumerate().rev() {
        place = from[place] as usize;
        chain[link] = link + place;
    }
    chain
}

fn add_greedily(
    vectors: &[ObjectiveVector],
    reference: &[f64],
    mut chosen: Vec<usize>,
    count: usize,
) -> Vec<usize> {
    // A point's gain only falls as others are chosen, so an old gain bounds the new one.
    let others = (0..vectors.len()).filter(|index| !chosen.contains(index));
    let mut bounds: BinaryHeap<(u64, usize)> = others.map(|index| (u64::MAX, index)).collect();
    let mut shared: Vec<ObjectiveVector> = Vec::with_capacity(count);
    while chosen.len() < count
        && let Some((_, index)) = bounds.pop()
    {
        let vector = vectors[index];
        shared.clear();
        shared.extend(
            chosen
                .iter()
                .map(|&other| [0, 1, 2].map(|axis| vector[axis].min(vectors[other][axis]))),
        );
        let gain = hypervolume(&[vector], reference) - hypervolume(&shared, reference);
        let gain = (gain.max(0.0) + 0.0).to_bits();
        match bounds.peek().is_none_or(|next| gain >= next.0) {
            true => chosen.insert(chosen.partition_point(|&other| other < index), index),
            false => bounds.push((gain, index)),
        }
    }
    chosen
}
