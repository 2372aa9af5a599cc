//! Shares the work between the extremes and the rest of the front, and between the two levels.

use crate::support::random::Random;

/// How often an extreme is chosen, against 1 for the inside. The hypervolume depends on them most,
const EXTREME_ODDS: f64 = 0.35;
/// but they settle first: the odds fall once about this many tasks in a row have gained nothing.
const STALE_TASKS: f64 = 100.0;
/// The least and the most of the work that is done on the customers themselves, given a sketch.
const EXACT_SHARE: (f64, f64) = (0.03, 0.85);
/// The share of a level's account that outlasts one task.
const MEMORY: f64 = 0.95;

/// What a task is to do.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The axis whose extreme it is to push, if any.
    pub extreme: Option<usize>,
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
#[derive(Default)]
struct Account {
    gain: f64,
    work: f64,
}

impl Account {
    /// Cubed, so that the level which gains clearly faster gets nearly all the work.
    fn merit(&self) -> f64 {
        (self.gain / (self.work + 1.0)).powi(3)
    }
}

#[derive(Default)]
pub struct Effort {
    /// By extreme, the tasks since the last that gained.
    barren: [f64; 3],
    exact: Account,
    sketch: Account,
    /// The work that the exact level is owed.
    exact_credit: f64,
}

impl Effort {
    pub fn record(&mut self, Return { choice, gain, work }: Return) {
        if let Some(axis) = choice.extreme {
            self.barren[axis] = if gain > 0.0 {
                0.0
            } else {
                self.barren[axis] + 1.0
            };
        }
        let level = if choice.on_sketch {
            &mut self.sketch
        } else {
            &mut self.exact
        };
        level.gain = level.gain * MEMORY + gain;
        level.work = level.work * MEMORY + work as f64;
        let share =
            self.exact.merit() / (self.exact.merit() + self.sketch.merit() + f64::MIN_POSITIVE);
        let share = share.clamp(EXACT_SHARE.0, EXACT_SHARE.1);
        self.exact_credit += work as f64 * (share - f64::from(!choice.on_sketch));
    }

    pub fn choose(&self, axes: usize, random: &mut Random) -> Choice {
        let odds = self
            .barren
            .map(|barren| EXTREME_ODDS / (1.0 + barren / STALE_TASKS).sqrt());
        let inside = if axes > 1 { 1.0 } else { 0.0 };
        let mut left = random.unit() * (inside + odds[..axes].iter().sum::<f64>());
        let extreme = odds[..axes].iter().position(|odds| {
            left -= odds;
            left < 0.0
        });
        // The levels' tasks differ in cost, so chance alone would not share the work fairly.
        let task = self.exact.work.max(self.sketch.work) * (1.0 - MEMORY);
        Choice {
            extreme,
            on_sketch: self.exact_credit <= 8.0 * task * random.unit(),
        }
    }
}
