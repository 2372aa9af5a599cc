//! The local searches: a tabu walk, and the harvest of one plan's neighbours.

use super::aim::Aim;
use super::tabu::Tabu;
use crate::moves::{Neighbourhood, Scanner, Swap};
use crate::pareto::{LocalFront, ObjectiveVector};
use crate::problem::Model;
use crate::runtime::Control;
use crate::support::random::Random;

/// A neighbourhood of up to this many swaps is harvested whole.
const SMALL_NEIGHBOURHOOD: usize = 256;
/// A kick takes the best of this many random sites.
const KICK_DRAWS: usize = 30;
/// A walk's own step is offered if it ends at most this far below the front.
const NEAR: f32 = 0.5;

/// Which of a plan's neighbours are offered to the front.
#[derive(Clone, Copy)]
pub struct Reach {
    /// Those that may pass the front within this many points,
    pub points: usize,
    /// and score at most this much below the best swap, in p-ths of the front's extent.
    pub slack: f32,
    /// Among dense sites those are thousands, nearly all alike, so only this many are taken.
    pub offers: usize,
}

impl Reach {
    const WALKING: Self = Self {
        points: 3,
        slack: 0.04,
        offers: 16,
    };
    pub const HARVESTING: Self = Self {
        points: 8,
        slack: 0.5,
        offers: 256,
    };
}

pub struct Walker<'a> {
    model: &'a Model<'a>,
    control: &'a Control<'a>,
    pub state: Neighbourhood<'a>,
    pub front: LocalFront,
    pub random: Random,
    pub tabu: Tabu<'a>,
    scanner: Scanner,
    /// The points found whose neighbours have not been harvested, newest last.
    pub unexplored: Vec<ObjectiveVector>,
    /// The neighbourhoods scanned in this task.
    pub steps: u64,
    /// What to add to a sketch's values to get about the true ones.
    offset: ObjectiveVector,
}

#[inline(always)]
fn dot(a: &ObjectiveVector, b: &ObjectiveVector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn add(a: &ObjectiveVector, b: &ObjectiveVector) -> ObjectiveVector {
    std::array::from_fn(|axis| a[axis] + b[axis])
}

impl<'a> Walker<'a> {
    pub fn new(model: &'a Model<'a>, control: &'a Control<'a>) -> Self {
        Self {
            model,
            control,
            state: Neighbourhood::new(model),
            front: LocalFront::new(model.p),
            random: Random::new(0, 0),
            tabu: Tabu::new(model),
            scanner: Scanner::new(model),
            unexplored: Vec::with_capacity(1024),
            steps: 0,
            offset: ObjectiveVector::default(),
        }
    }

    /// Stands on a new plan, and offers it.
    pub fn start_from(&mut self, sites: &[u32]) {
        self.state.assign(sites);
        self.offset = ObjectiveVector::default();
        self.front.offer(self.state.vector(), sites);
    }

    /// Stands on a point of the front.
    pub fn start_at(&mut self, index: usize) {
        self.state.assign(self.front.sites(index));
        let (own, known) = (self.state.vector(), self.front.vectors()[index]);
        self.offset = std::array::from_fn(|axis| known[axis] - own[axis]);
    }

    /// Lifts all bans, and draws each site's bias below `noise` p-ths of the front's extent.
    pub fn forget(&mut self, noise: f64) {
        let noise = (noise / self.model.p as f64) as f32;
        self.tabu.reset(self.state.open(), noise, &mut self.random);
    }

    #[inline]
    fn here(&self) -> ObjectiveVector {
        add(&self.state.estimate(), &self.offset)
    }

    /// Closes a random site, for the best of a few random others.
    pub fn kick(&mut self, aim: &Aim) {
        let (candidates, slot) = (
            &self.model.candidates,
            self.tabu.draw_slot(&mut self.random),
        );
        let weights = aim.judge(&self.here()).1;
        let mut best = (f64::NEG_INFINITY, None);
        for _ in 0..KICK_DRAWS.min(1 + candidates.len() / 8) {
            let site = candidates[self.random.below(candidates.len())] as usize;
            if self.tabu.bias.sites[site].is_finite() {
                let score = dot(&weights, &self.state.change(slot, site));
                if score > best.0 {
                    best = (score, Some(site));
                }
            }
        }
        if let Some(site) = best.1 {
            self.step(slot, site);
        }
    }

    #[inline]
    fn step(&mut self, slot: usize, site: usize) {
        let leaving = self.state.open()[slot] as usize;
        self.tabu.ban(slot, site, leaving, &mut self.random);
        self.state.swap(slot, site);
    }

    /// Takes the best allowed swap until `patience` in a row have failed to beat the walk's best.
    pub fn walk(&mut self, aim: &Aim, patience: usize) {
        let (mut best, mut idle) = (f64::NEG_INFINITY, 0);
        loop {
            let (value, weights) = aim.judge(&self.here());
            (best, idle) = if value > best {
                (value, 0)
            } else {
                (best, idle + 1)
            };
            if idle > patience || self.control.should_stop() {
                return;
            }
            self.tabu.advance(&mut self.random);
            if let Some(swap) = self.survey(&weights, Reach::WALKING) {
                self.step(swap.slot, swap.site);
            }
        }
    }

    /// Moves to a point of the front and offers its neighbours.
    pub fn harvest(&mut self, index: usize, aim: &Aim) {
        self.state.move_to(self.front.sites(index));
        self.forget(0.0);
        self.survey(&aim.judge(&self.here()).1, Reach::HARVESTING);
    }

    /// Finds the best allowed swap, and on the way offers those within `reach`.
    #[inline]
    fn survey(&mut self, weights: &ObjectiveVector, reach: Reach) -> Option<Swap> {
        self.steps += 1;
        let hopeful = add(&self.here(), &self.state.margin());
        let unit = (self.model.p as f32).recip();
        let mut offers = reach.offers;
        let (floor, slack) = match self.model.p * self.model.candidates.len() {
            ..=SMALL_NEIGHBOURHOOD => {
                offers = usize::MAX;
                (f32::NEG_INFINITY, f32::INFINITY)
            }
            // A surface has no staircase to take a floor from.
            _ if self.model.objectives.len() == 3 => (f32::NEG_INFINITY, reach.slack * unit),
            _ => {
                let notch = self.lowest_notch(&hopeful, weights, reach.points);
                ((notch - dot(weights, &hopeful)) as f32, reach.slack * unit)
            }
        };
        let mut offer = |state: &mut Neighbourhood, swap: &Swap| {
            if !self.front.weakly_dominates(&add(&hopeful, &swap.change)) {
                let vector = add(&state.vector_after(swap.slot, swap.site), &self.offset);
                if let Some(sites) = self.front.offer(vector, state.open()) {
                    sites[swap.slot] = swap.site as u32;
                    self.unexplored.push(vector);
                }
            }
        };
        let (mut top, mut best) = (f32::NEG_INFINITY, None);
        self.scanner
            .scan(&mut self.state, weights, &self.tabu.bias, |state, swap| {
                if swap.score > top {
                    (top, best) = (swap.score, Some(swap));
                }
                let wanted = if offers > 0 {
                    floor.max(top - slack)
                } else {
                    top
                };
                if swap.score >= wanted && offers > 0 {
                    offers -= 1;
                    offer(state, &swap);
                }
                top.min(wanted)
            });
        if let Some(swap) = best.filter(|_| (floor - NEAR * unit..floor).contains(&top)) {
            offer(&mut self.state, &swap);
        }
        best
    }

    /// The least weighted sum that a new point near `here` can have: that of the deepest notch in
    /// the front's staircase.
    #[inline]
    fn lowest_notch(
        &self,
        here: &ObjectiveVector,
        weights: &ObjectiveVector,
        points: usize,
    ) -> f64 {
        let vectors = self.front.vectors();
        let middle = vectors.partition_point(|vector| {
            (vector[0] - here[0]) * weights[0] < (vector[1] - here[1]) * weights[1]
        });
        let nearby =
            &vectors[middle.saturating_sub(points + 1)..(middle + points + 1).min(vectors.len())];
        let notches = nearby
            .windows(2)
            .map(|pair| dot(weights, &[pair[0][0], pair[1][1], 0.0]));
        let end = nearby
            .first()
            .map_or(f64::NEG_INFINITY, |vector| dot(weights, vector));
        notches.fold(
            end,
            |least, notch| if notch < least { notch } else { least },
        )
    }
}
