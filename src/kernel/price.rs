//! The exact value of one swap: a masked min-reduction along the entering site's row.

use super::lanes::Lanes;
use super::matrix::{BLOCK, blocks};
use super::nearest::TwoNearest;

/// How much each member counts.
#[derive(Clone, Copy)]
pub enum Weights<'a> {
    /// Once.
    Unit,
    /// Once where the cap is infinite, and not at all where it is zero.
    Capped(&'a [f32]),
    /// By these factors.
    Scaled(&'a [f64]),
}

/// Member `i` is added to partial sum `i % BLOCK` and the partial sums are folded in halves. That
/// order is the same on every back end, so one set of sites always has one value.
#[inline(always)]
pub fn swap_total<L: Lanes>(
    lanes: L,
    nearest: &TwoNearest,
    row: &[f32],
    slot: u32,
    weights: Weights,
) -> f64 {
    let slot = lanes.splat_int(slot);
    let mut sums = [lanes.widen(lanes.splat(0.0)); BLOCK];
    let distances = blocks(&nearest.first).zip(blocks(&nearest.second));
    let members = distances.zip(blocks(&nearest.first_slot).zip(blocks(row)));
    match weights {
        Weights::Unit => {
            for block in members {
                for at in lanes.offsets() {
                    let term = after_swap(lanes, block, at, slot);
                    sums[at] = lanes.add_doubles(sums[at], lanes.to_summands(term));
                }
            }
        }
        Weights::Capped(caps) => {
            for (block, caps) in members.zip(blocks(caps)) {
                for at in lanes.offsets() {
                    let term =
                        lanes.min(after_swap(lanes, block, at, slot), lanes.load(&caps[at..]));
                    sums[at] = lanes.add_doubles(sums[at], lanes.to_summands(term));
                }
            }
        }
        Weights::Scaled(weights) => {
            for (block, weights) in members.zip(blocks(weights)) {
                for at in lanes.offsets() {
                    let weight = lanes.load_doubles(&weights[at..]);
                    let distance = lanes.widen(after_swap(lanes, block, at, slot));
                    let term = lanes.multiply_doubles(distance, weight);
                    sums[at] = lanes.add_doubles(sums[at], term);
                }
            }
        }
    }
    let mut partial = [0.0; BLOCK];
    for at in lanes.offsets() {
        let sum = match weights {
            Weights::Scaled(_) => sums[at],
            _ => lanes.finish_sum(sums[at]),
        };
        lanes.store_doubles(sum, &mut partial[at..]);
    }
    fold(partial)
}

/// Adds up the partial sums in the fixed order.
#[inline(always)]
pub fn fold(mut partial: [f64; BLOCK]) -> f64 {
    for half in [8, 4, 2, 1] {
        for at in 0..half {
            partial[at] += partial[at + half];
        }
    }
    partial[0]
}

type Block<'a, T> = &'a [T; BLOCK];
type Members<'a> = (
    (Block<'a, f32>, Block<'a, f32>),
    (Block<'a, u32>, Block<'a, f32>),
);

#[inline(always)]
fn after_swap<L: Lanes>(lanes: L, block: Members, at: usize, slot: L::Ints) -> L::Floats {
    let ((first, second), (first_slot, row)) = block;
    let closes = lanes.equal(lanes.load_ints(&first_slot[at..]), slot);
    let kept = lanes.select(closes, lanes.load(&second[at..]), lanes.load(&first[at..]));
    lanes.min(lanes.load(&row[at..]), kept)
}
