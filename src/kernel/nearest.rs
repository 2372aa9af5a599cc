//! Kernels that maintain each member's nearest and second-nearest open site.

use super::aligned::Row;
use super::lanes::Lanes;
use super::matrix::{BLOCK, blocks, blocks_mut};

/// Marks an empty slot, and the padding, in a list of open sites.
pub const NO_SITE: u32 = u32::MAX;

/// Each member's two nearest open sites, as distances and as slots in the list of open sites.
pub struct TwoNearest {
    /// The distance to the nearest.
    pub first: Row<f32>,
    /// The distance to the second-nearest.
    pub second: Row<f32>,
    /// The slot of the nearest.
    pub first_slot: Row<u32>,
    /// The slot of the second-nearest.
    pub second_slot: Row<u32>,
}

impl TwoNearest {
    /// Zero distances for `members` members, which is what the padding keeps.
    pub fn new(members: usize, no_slot: u32) -> Self {
        Self {
            first: Row::new(members, 0.0),
            second: Row::new(members, 0.0),
            first_slot: Row::new(members, no_slot),
            second_slot: Row::new(members, no_slot),
        }
    }
}

#[inline(always)]
pub fn admit<L: Lanes>(lanes: L, nearest: &mut TwoNearest, row: &[f32], slot: u32) {
    let slot = lanes.splat_int(slot);
    let distances = blocks_mut(&mut nearest.first).zip(blocks_mut(&mut nearest.second));
    let slots = blocks_mut(&mut nearest.first_slot).zip(blocks_mut(&mut nearest.second_slot));
    for (((first, second), (first_slot, second_slot)), row) in distances.zip(slots).zip(blocks(row))
    {
        for at in lanes.offsets() {
            let new = lanes.load(&row[at..]);
            let (near, far) = (lanes.load(&first[at..]), lanes.load(&second[at..]));
            let near_slot = lanes.load_ints(&first_slot[at..]);
            let far_slot = lanes.load_ints(&second_slot[at..]);
            let (is_first, is_second) = (lanes.less(new, near), lanes.less(new, far));
            let far_slot = lanes.select_ints(is_second, slot, far_slot);
            let far_slot = lanes.select_ints(is_first, near_slot, far_slot);
            let near_slot = lanes.select_ints(is_first, slot, near_slot);
            lanes.store(lanes.min(new, near), &mut first[at..]);
            lanes.store(lanes.max(lanes.min(new, far), near), &mut second[at..]);
            lanes.store_ints(near_slot, &mut first_slot[at..]);
            lanes.store_ints(far_slot, &mut second_slot[at..]);
        }
    }
}

#[inline(always)]
pub fn affected<L: Lanes>(
    lanes: L,
    nearest: &TwoNearest,
    row: &[f32],
    slot: u32,
    bits: &mut [u16],
) {
    let slot = lanes.splat_int(slot);
    let slots = blocks(&nearest.first_slot).zip(blocks(&nearest.second_slot));
    let distances = blocks(&nearest.second).zip(blocks(row));
    for (((first_slot, second_slot), (second, row)), bits) in slots.zip(distances).zip(bits) {
        let mut found = 0;
        for at in lanes.offsets() {
            let loses_first = lanes.equal(lanes.load_ints(&first_slot[at..]), slot);
            let loses_second = lanes.equal(lanes.load_ints(&second_slot[at..]), slot);
            let gains = lanes.less(lanes.load(&row[at..]), lanes.load(&second[at..]));
            found |= lanes.bits(lanes.either(lanes.either(loses_first, loses_second), gains)) << at;
        }
        *bits = found as u16;
    }
}

#[inline(always)]
pub fn nearest_open<L: Lanes>(lanes: L, row: &[f32], open: &[u32], except: u32) -> (f32, usize) {
    const COUNT: [f32; 8] = [0., 1., 2., 3., 4., 5., 6., 7.];
    let infinite = lanes.splat(f32::INFINITY);
    let (except, empty) = (lanes.splat_int(except), lanes.splat_int(NO_SITE));
    // Slots are counted in floats, which are exact far past the largest p.
    let (mut slots, step) = (lanes.load(&COUNT), lanes.splat(L::WIDTH as f32));
    let (mut best, mut best_slots) = (infinite, lanes.splat(0.0));
    for sites in open.chunks_exact(L::WIDTH) {
        let sites = lanes.load_ints(sites);
        let skipped = lanes.either(lanes.equal(sites, except), lanes.equal(sites, empty));
        let distances = lanes.select(skipped, infinite, lanes.gather(row, sites));
        best_slots = lanes.select(lanes.less(distances, best), slots, best_slots);
        best = lanes.min(distances, best);
        slots = lanes.add(slots, step);
    }
    let distance = lanes.smallest(best);
    let beaten = lanes.less(lanes.splat(distance), best);
    let slot = lanes.smallest(lanes.select(beaten, infinite, best_slots));
    (distance, slot as usize)
}

/// Calls `visit` with the position of every set bit, in order.
#[inline(always)]
pub fn for_each_bit(bits: &[u64], mut visit: impl FnMut(usize)) {
    for (index, &(mut word)) in bits.iter().enumerate() {
        while word != 0 {
            visit(index * 64 + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}

/// Room for one bit per cell of a padded row. Kernels write it a block at a time.
pub fn bit_row(cells: usize) -> Vec<u64> {
    const { assert!(BLOCK == u16::BITS as usize) };
    vec![0; cells.div_ceil(64)]
}
