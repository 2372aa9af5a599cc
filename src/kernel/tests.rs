//! Every kernel on every back end against a plain loop, at every length around the lane widths.

use super::*;
use crate::random::Random;
use crate::testing::{Spread, assert_close};

const SLOTS: u32 = 5;

struct Case {
    kernels: Kernels,
    length: usize,
    spread: Spread,
    random: Random,
}

impl Case {
    fn row(&mut self) -> Row<f32> {
        let mut row = Row::new(self.length, 0.0);
        row[..self.length].fill_with(|| self.spread.draw(&mut self.random));
        row
    }

    fn nearest(&mut self) -> TwoNearest {
        let mut nearest = TwoNearest::new(self.length, SLOTS);
        let (a, b) = (self.row(), self.row());
        for i in 0..self.length {
            (nearest.first[i], nearest.second[i]) = (a[i].min(b[i]), a[i].max(b[i]));
            let slot = self.random.below(SLOTS as usize) as u32;
            nearest.first_slot[i] = slot;
            nearest.second_slot[i] = (slot + 1 + self.random.below(4) as u32) % SLOTS;
        }
        nearest
    }
}

fn cases() -> impl Iterator<Item = Case> {
    let lengths = (1..=70).chain([127, 128, 129, 1001]);
    let shapes = lengths.flat_map(|length| Spread::ALL.map(|spread| (length, spread)));
    shapes.flat_map(|(length, spread)| {
        Kernels::available().into_iter().map(move |kernels| Case {
            kernels,
            length,
            spread,
            random: Random::new(length as u64, 0),
        })
    })
}

#[test]
fn no_back_end_is_skipped() {
    let found: Vec<Simd> = Kernels::available().iter().map(|k| k.simd()).collect();
    let mut expected = vec![Simd::Scalar, Simd::Portable];
    #[cfg(target_arch = "x86_64")]
    expected.extend(is_x86_feature_detected!("avx2").then_some(Simd::Avx2));
    assert_eq!(found, expected);
    assert_eq!(
        Kernels::new(Simd::Auto).unwrap().simd(),
        *found.last().unwrap()
    );
}

#[test]
fn swap_total_matches_a_loop_and_has_the_same_bits_everywhere() {
    let scalar = Kernels::new(Simd::Scalar).unwrap();
    for mut case in cases() {
        let (nearest, row) = (case.nearest(), case.row());
        let weights: Vec<f64> = (0..row.len()).map(|_| case.random.unit()).collect();
        let caps: Vec<f32> = (0..row.len())
            .map(|_| [0.0, f32::INFINITY][case.random.below(2)])
            .collect();
        for weights in [
            Weights::Unit,
            Weights::Capped(&caps),
            Weights::Scaled(&weights),
        ] {
            let term = |i: usize| {
                let closes = nearest.first_slot[i] == 2;
                let kept = if closes {
                    nearest.second[i]
                } else {
                    nearest.first[i]
                };
                f64::from(kept.min(row[i]))
                    * match weights {
                        Weights::Unit => 1.0,
                        Weights::Capped(caps) => f64::from(caps[i].min(1.0)),
                        Weights::Scaled(weights) => weights[i],
                    }
            };
            let found = case.kernels.swap_total(&nearest, &row, 2, weights);
            assert_close(found, (0..case.length).map(term).sum());
            assert_eq!(found, scalar.swap_total(&nearest, &row, 2, weights));
        }
    }
}

#[test]
fn admit_keeps_the_two_nearest() {
    let entry = |n: &TwoNearest, i: usize| {
        vec![
            (n.first[i], n.first_slot[i]),
            (n.second[i], n.second_slot[i]),
        ]
    };
    for mut case in cases() {
        let (mut nearest, row) = (case.nearest(), case.row());
        let before: Vec<_> = (0..row.len()).map(|i| entry(&nearest, i)).collect();
        case.kernels.admit(&mut nearest, &row, 9);
        for (i, mut expected) in before.into_iter().enumerate() {
            expected.push((row[i], 9));
            expected.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(entry(&nearest, i), expected[..2]);
        }
    }
}

fn set_bits(bits: &[u64]) -> Vec<usize> {
    let mut found = Vec::new();
    for_each_bit(bits, |position| found.push(position));
    found
}

#[test]
fn affected_marks_those_who_lose_or_gain_a_neighbour() {
    for mut case in cases() {
        let (nearest, row) = (case.nearest(), case.row());
        let mut bits = bit_row(case.length);
        (case.kernels).affected(&nearest, &row, 1, bytemuck::cast_slice_mut(&mut bits));
        let expected = (0..case.length).filter(|&i| {
            nearest.first_slot[i] == 1 || nearest.second_slot[i] == 1 || row[i] < nearest.second[i]
        });
        assert_eq!(set_bits(&bits), expected.collect::<Vec<_>>());
    }
}

#[test]
fn nearest_open_finds_the_first_of_the_nearest() {
    for mut case in cases() {
        let row = case.row();
        let p = 1 + case.random.below(case.length);
        let sites = crate::testing::random_sites(case.length, p, &mut case.random);
        let mut open = Row::new(p, NO_SITE);
        open[..p].copy_from_slice(&sites);
        let except = sites[case.random.below(p)];
        let others = (0..p).filter(|&slot| sites[slot] != except);
        let expected = others.map(|slot| (row[sites[slot] as usize], slot));
        let found = case.kernels.nearest_open(&row, &open, except);
        match expected.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(expected) => assert_eq!(found, expected),
            None => assert_eq!(found.0, f32::INFINITY),
        }
    }
}
