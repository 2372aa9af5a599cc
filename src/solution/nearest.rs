//! The cache of each member's nearest and second-nearest open site.

use bytemuck::cast_slice_mut;

use crate::instance::Distances;
use crate::kernel::{Kernels, NO_SITE, TwoNearest, Weights, bit_row, for_each_bit};

/// One member's entry in the cache.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbours {
    pub first: f32,
    pub second: f32,
    pub first_slot: u32,
    pub second_slot: u32,
}

pub struct NearestCache<'a> {
    kernels: Kernels,
    pub distances: Distances<'a>,
    pub nearest: TwoNearest,
    /// Stands in for the distance to a missing neighbour: above every real one, but finite.
    beyond: f32,
    /// Stands in for the slot of a missing neighbour: one past the last.
    no_slot: u32,
    affected: Vec<u64>,
}

impl<'a> NearestCache<'a> {
    pub fn new(kernels: Kernels, distances: Distances<'a>, p: usize) -> Self {
        Self {
            kernels,
            distances,
            nearest: TwoNearest::new(distances.members, p as u32),
            beyond: distances.longest.next_up().min(f32::MAX),
            no_slot: p as u32,
            affected: bit_row(distances.members),
        }
    }

    /// Closes every site.
    pub fn clear(&mut self) {
        let members = self.distances.members;
        self.nearest.first[..members].fill(self.beyond);
        self.nearest.second[..members].fill(self.beyond);
        self.nearest.first_slot.fill(self.no_slot);
        self.nearest.second_slot.fill(self.no_slot);
    }

    /// Opens `site` in a slot that was empty.
    pub fn admit(&mut self, slot: usize, site: usize) {
        let row = self.distances.by_site.row(site);
        self.kernels.admit(&mut self.nearest, row, slot as u32);
    }

    #[inline(always)]
    pub fn get(&self, member: usize) -> Neighbours {
        Neighbours {
            first: self.nearest.first[member],
            second: self.nearest.second[member],
            first_slot: self.nearest.first_slot[member],
            second_slot: self.nearest.second_slot[member],
        }
    }

    /// The exact weighted sum of nearest distances once `slot` holds `site`.
    #[inline]
    pub fn total_after(&self, slot: usize, site: usize, weights: Weights) -> f64 {
        let row = self.distances.by_site.row(site);
        (self.kernels).swap_total(&self.nearest, row, slot as u32, weights)
    }

    /// Catches up with `open`, in which `slot` has just taken another site.
    pub fn replace(&mut self, slot: usize, open: &[u32]) {
        let row = self.distances.by_site.row(open[slot] as usize);
        let slot = slot as u32;
        let mut affected = std::mem::take(&mut self.affected);
        (self.kernels).affected(&self.nearest, row, slot, cast_slice_mut(&mut affected));
        for_each_bit(&affected, |member| {
            // Damaged padding can set a bit too.
            if member < self.distances.members {
                let new = self.patched(member, slot, row[member], open);
                self.nearest.first[member] = new.first;
                self.nearest.second[member] = new.second;
                self.nearest.first_slot[member] = new.first_slot;
                self.nearest.second_slot[member] = new.second_slot;
            }
        });
        self.affected = affected;
    }

    #[inline(always)]
    fn patched(&self, member: usize, slot: u32, distance: f32, open: &[u32]) -> Neighbours {
        let old = self.get(member);
        let kept = match old.first_slot == slot {
            true => (old.second, old.second_slot),
            false => (old.first, old.first_slot),
        };
        // Every other open site is at least as far as the old second-nearest.
        let other = match distance <= old.second {
            true => (distance, slot),
            false => self.nearest_except(member, kept.1, open),
        };
        let (first, second) = match other.0 < kept.0 || kept.1 == self.no_slot {
            true => (other, kept),
            false => (kept, other),
        };
        Neighbours {
            first: first.0,
            second: second.0,
            first_slot: first.1,
            second_slot: second.1,
        }
    }

    #[inline]
    fn nearest_except(&self, member: usize, slot: u32, open: &[u32]) -> (f32, u32) {
        let except = open.get(slot as usize).copied().unwrap_or(NO_SITE);
        let (distance, slot) = match self.distances.by_member {
            Some(matrix) => (self.kernels).nearest_open(matrix.row(member), open, except),
            None => (open[..self.no_slot as usize].iter().enumerate())
                .filter(|&(_, &site)| site != except)
                .map(|(slot, &site)| (self.distances.by_site.row(site as usize)[member], slot))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((f32::INFINITY, 0)),
        };
        match distance <= self.beyond {
            true => (distance, (slot as u32).min(self.no_slot)),
            false => (self.beyond, self.no_slot),
        }
    }
}
