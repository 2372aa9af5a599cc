//! Sends effort where it has lately been repaid.

use super::parts::{Part, Parts};
use crate::random::Random;

/// The stretches that the inside of the front is cut into.
pub const STRETCHES: usize = 12;
/// Regions are numbered from an extreme for each axis on to the stretches.
pub const EXTREMES: usize = 3;

/// The share of tasks whose region is drawn by its recent gain for the work.
const BY_GAIN_SHARE: f64 = 0.3;
/// The share of the others that goes to the extremes, on which the hypervolume depends most.
const EXTREME_SHARE: f64 = 0.36;
/// A region counts for less once about this many tasks in a row have gained nothing.
const STALE_TASKS: f64 = 50.0;
/// The least and the most of the work that is done on the customers themselves, given a sketch.
const EXACT_SHARE: (f64, f64) = (0.03, 0.6);
/// The share of an account that outlasts one task.
const REGION_MEMORY: f64 = 0.9;
const LEVEL_MEMORY: f64 = 0.95;

/// What a task is to do.
#[derive(Clone, Copy)]
pub struct Choice {
    /// An axis, or `EXTREMES` plus a stretch.
    pub region: usize,
    /// Whether to walk among merged customers.
    pub on_sketch: bool,
}

/// What one task gained, and what it cost.
#[derive(Clone, Copy)]
pub struct Return {
    pub choice: Choice,
    /// The share by which the hypervolume grew.
    pub gain: f64,
    pub work: u64,
}

/// Fading sums of gain and work.
#[derive(Clone, Copy, Default)]
struct Account {
    gain: f64,
    work: f64,
    /// The tasks since the last that gained.
    barren: u32,
}

impl Account {
    fn record(&mut self, found: &Return, memory: f64) {
        self.barren = if found.gain > 0.0 {
            0
        } else {
            self.barren.saturating_add(1)
        };
        self.gain = self.gain * memory + found.gain;
        self.work = self.work * memory + found.work as f64;
    }

    /// Falls slowly from 1 while tasks gain nothing.
    fn freshness(&self) -> f64 {
        (1.0 + f64::from(self.barren) / STALE_TASKS).sqrt().recip()
    }

    fn rate(&self) -> f64 {
        self.gain / (self.work + 1.0)
    }
}

#[derive(Default)]
pub struct Effort {
    regions: [Account; EXTREMES + STRETCHES],
    exact: Account,
    sketch: Account,
    /// The work that the exact level is owed.
    exact_credit: f64,
}

impl Effort {
    pub fn record(&mut self, found: Return) {
        self.regions[found.choice.region].record(&found, REGION_MEMORY);
        let level = if found.choice.on_sketch {
            &mut self.sketch
        } else {
            &mut self.exact
        };
        level.record(&found, LEVEL_MEMORY);
        let share =
            self.exact.rate() / (self.exact.rate() + self.sketch.rate() + f64::MIN_POSITIVE);
        let share = share.clamp(EXACT_SHARE.0, EXACT_SHARE.1);
        self.exact_credit += found.work as f64 * (share - f64::from(!found.choice.on_sketch));
    }

    pub fn choose(&self, axes: usize, parts: Parts, random: &mut Random) -> Choice {
        let blank = Self::default();
        let guide = if parts.has(Part::GuidedEffort) {
            self
        } else {
            &blank
        };
        // The two levels' tasks differ in cost, so chance alone would not share the work fairly.
        let task = self.exact.work.max(self.sketch.work) * (1.0 - LEVEL_MEMORY);
        Choice {
            on_sketch: self.exact_credit <= 8.0 * task * random.unit(),
            region: guide.region(axes, random),
        }
    }

    fn region(&self, axes: usize, random: &mut Random) -> usize {
        if axes == 1 {
            return 0;
        }
        let by_gain = random.unit() < BY_GAIN_SHARE;
        let by_gain = by_gain && self.regions.iter().any(|account| account.rate() > 0.0);
        let weights: [f64; EXTREMES + STRETCHES] = std::array::from_fn(|region| {
            let account = &self.regions[region];
            match region {
                _ if by_gain => account.rate(),
                EXTREMES.. => account.freshness() * (1.0 - EXTREME_SHARE) / STRETCHES as f64,
                _ if region < axes => account.freshness() * EXTREME_SHARE / axes as f64,
                _ => 0.0,
            }
        });
        let mut left = random.unit() * weights.iter().sum::<f64>();
        let is_drawn = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(is_drawn).unwrap_or(0)
    }
}
