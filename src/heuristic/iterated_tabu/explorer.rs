//! One task of the default search: choose a place on the front, shake, walk, and harvest.

use std::ops::Range;
use std::sync::Arc;

use super::aim::{Aim, Frame, normal};
use super::crew::Job;
use super::parts::Part;
use super::starts::Starts;
use super::walker::{Reach, Walker};
use crate::pareto::{LocalFront, ObjectiveVector, Snapshot, hypervolume};
use crate::problem::{BatchEvaluator, Model};
use crate::runtime::StopReason;
use crate::support::random::Random;

/// The walks on the way back along the first front.
const OPENING_STOPS: usize = 8;
const OPENING_PATIENCE: usize = 8;
const OPENING_NOISE: f64 = 0.002;
/// No one value of these three suits all instances, so each task draws its own.
const NOISE: Range<f64> = 0.03..0.6;
const PULL: Range<f64> = 0.04..4.0;
const STAY: Range<f64> = 4.5..18.0;
/// How far from its aim a walk may start, as a share of the front.
const DRIFT: f64 = 0.15;
/// A restart's remote site is the best of this many.
const REMOTE_DRAWS: usize = 16;

/// How a task goes about its work.
struct Habits {
    /// The share of tasks that start afresh.
    restarts: f64,
    /// The most kicks in a shake, as a share of p.
    shake: f64,
    patience: usize,
}

impl Habits {
    fn of(extreme: Option<usize>, p: usize) -> Self {
        match extreme {
            Some(_) => Self {
                restarts: 0.12,
                shake: 0.4,
                patience: 35,
            },
            None => Self {
                restarts: 0.02,
                shake: 0.25,
                patience: 14 + p / 6,
            },
        }
    }
}

pub struct Explorer<'a> {
    job: Job<'a>,
    axes: usize,
    walker: Walker<'a>,
    starts: Starts<'a>,
    /// On a sketch: what makes its finds exact, and the front of those.
    checker: Option<(BatchEvaluator<'a>, LocalFront)>,
    first_volume: f64,
    /// The points that this task has published.
    found: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(job: Job<'a>, sketch: Option<&'a Model<'a>>) -> Self {
        let model = sketch.or(job.exact).unwrap_or(job.model);
        Self {
            job,
            axes: model.objectives.len(),
            walker: Walker::new(model, job.control),
            starts: Starts::new(model),
            checker: sketch.map(|_| (BatchEvaluator::new(job.model), LocalFront::new(model.p))),
            first_volume: 0.0,
            found: 0,
        }
    }

    /// Starts a task. Nothing of the earlier ones has any effect on it.
    pub fn begin(&mut self, snapshot: Arc<Snapshot>, random: Random) {
        if self.axes < 3 {
            self.first_volume = hypervolume(snapshot.vectors(), &self.job.model.reference);
        }
        self.found = 0;
        if let Some((_, front)) = &mut self.checker {
            front.restart(snapshot.clone());
        }
        self.walker.random = random;
        self.walker.tabu.stay = self.walker.random.log_uniform(STAY) as usize;
        self.walker.front.restart(snapshot);
        self.walker.unexplored.clear();
        self.walker.state.work = 0;
    }

    /// Ends a task, and returns the share of hypervolume that it gained and the work that it took.
    pub fn finish(&mut self) -> (f64, u64) {
        self.publish();
        self.job
            .control
            .count_steps(std::mem::take(&mut self.walker.steps));
        let front = self
            .checker
            .as_ref()
            .map_or(&self.walker.front, |(_, front)| front);
        let gain = match self.found {
            0 => 0.0,
            // In three dimensions the volume would cost more than the task.
            found if self.axes == 3 => found as f64 / front.len() as f64,
            _ => 1.0 - self.first_volume / hypervolume(front.vectors(), &self.job.model.reference),
        };
        (gain.max(0.0), self.walker.state.work)
    }

    fn publish(&mut self) {
        let mut batch = self.walker.front.take_batch();
        if let Some((evaluator, front)) = &mut self.checker {
            self.walker.state.work +=
                evaluator.correct(&mut batch, &|| self.job.control.should_stop());
            batch.retain(|(vector, plan)| front.offer(*vector, &plan.sites).is_some());
        }
        self.found += batch.len();
        self.job.control.publish(&batch);
    }

    fn frame(&self) -> Frame {
        Frame::around(self.walker.front.vectors(), self.axes)
    }

    fn start_afresh(&mut self, breadth: f64, draws: usize) {
        let breadth = if self.job.parts.has(Part::RemoteStarts) {
            breadth
        } else {
            1.0
        };
        let sites = self.starts.draw(breadth, draws, &mut self.walker.random);
        self.walker.start_from(sites);
    }

    fn walk(&mut self, aim: &Aim, patience: usize) {
        self.walker.walk(
            aim,
            if self.job.parts.has(Part::Tabu) {
                patience
            } else {
                0
            },
        );
    }

    /// From a new plan to each extreme in turn, then back along the front.
    pub fn open(&mut self, task: usize) {
        let (first, last) = (task % self.axes, (task + self.axes - 1) % self.axes);
        self.start_afresh(if first == 0 { 0.0 } else { 1.0 }, usize::MAX);
        if self.walker.front.len() == 0 {
            // Only a damaged matrix leaves a plan without a value.
            return self.job.control.stop(StopReason::Finished);
        }
        self.walker.forget(OPENING_NOISE);
        for turn in 0..self.axes {
            let mut shares = ObjectiveVector::default();
            shares[(first + turn) % self.axes] = 1.0;
            self.walk(&Aim::straight(self.frame(), shares), 2 * OPENING_PATIENCE);
            self.publish();
        }
        for stop in (1..=OPENING_STOPS).filter(|_| first != last) {
            let mut shares = ObjectiveVector::default();
            shares[first] = stop as f64 / OPENING_STOPS as f64;
            shares[last] = 1.0 - shares[first];
            self.walk(&Aim::straight(self.frame(), shares), OPENING_PATIENCE);
        }
    }

    /// One shake and one walk, at an extreme or else anywhere, then Pareto local search.
    pub fn improve(&mut self, extreme: Option<usize>) {
        let (p, parts) = (self.job.model.p, self.job.parts);
        let (start, aim) = self.take_aim(extreme);
        let habits = Habits::of(extreme, p);
        // Among dense sites a step moves a plan less, so a walk needs more steps and less noise.
        let density = (self.job.model.candidates.len() / p)
            .saturating_sub(8)
            .min(14);
        let random = &mut self.walker.random;
        let noise = if parts.has(Part::Noise) {
            random.log_uniform(NOISE) / (1.0 + density as f64 / 4.0)
        } else {
            OPENING_NOISE
        };
        let mut kicks =
            1 + (random.unit().powi(2) * habits.shake * self.job.model.free() as f64) as usize;
        if random.unit() < habits.restarts {
            // The less that a plan makes of the first objective, the more widely it can spread.
            let shortfall = 1.0 - aim.frame.place(&self.walker.front.vectors()[start])[0];
            let least = if self.axes == 1 { 0.0 } else { shortfall };
            let breadth = (least + 0.7 * random.unit()).clamp(0.0, 1.0);
            self.start_afresh(breadth, REMOTE_DRAWS);
            kicks = 0;
        } else {
            self.walker.start_at(start);
        }
        self.walker.forget(noise);
        for _ in (0..kicks).filter(|_| parts.has(Part::Shaking)) {
            if self.job.control.should_stop() {
                return;
            }
            self.walker.kick(&aim);
        }
        self.walk(&aim, habits.patience + 4 * density);
        if self.axes > 1 && parts.has(Part::ParetoSearch) {
            self.explore(&aim.frame);
        }
    }

    /// The point to start from, and the direction.
    fn take_aim(&mut self, extreme: Option<usize>) -> (usize, Aim) {
        let frame = self.frame();
        let (vectors, random) = (self.walker.front.vectors(), &mut self.walker.random);
        if let Some(axis) = extreme {
            let mut shares = [0.02 * random.unit().powi(2); 3];
            shares[axis] = 1.0;
            return (frame.extreme(vectors, axis), Aim::straight(frame, shares));
        }
        let pull = if self.job.parts.has(Part::Steering) {
            random.log_uniform(PULL)
        } else {
            0.0
        };
        let along = self.job.island.draw_place(random);
        if self.axes == 3 {
            let (start, shares) = frame.draw_on_surface(vectors, along, random);
            return (
                start,
                Aim {
                    frame,
                    shares,
                    target: frame.place(&vectors[start]),
                    pull,
                },
            );
        }
        let drift = DRIFT * (2.0 * random.unit() - 1.0).powi(3);
        let [start, target] = [along + drift, along].map(|along| {
            let after = frame.rank(vectors, along);
            after.saturating_sub(random.below(2)).min(vectors.len() - 1)
        });
        let span = 1 + random.below(3) + random.below(1 + vectors.len() / 20);
        let aim = Aim {
            frame,
            shares: normal(&frame, vectors, target, span),
            target: frame.place(&vectors[target]),
            pull,
        };
        (start, aim)
    }

    /// Harvests the points that this task has found, newest first, for half as long as it has taken.
    fn explore(&mut self, frame: &Frame) {
        let budget = self.walker.state.work * 3 / 2;
        while self.walker.state.work < budget
            && let Some(vector) = self.walker.unexplored.pop()
        {
            let Some(index) = self.walker.front.position(&vector) else {
                continue;
            };
            if self.job.control.should_stop() {
                return;
            }
            let shares = normal(
                frame,
                self.walker.front.vectors(),
                index,
                Reach::HARVESTING.points,
            );
            self.walker.harvest(index, &Aim::straight(*frame, shares));
        }
    }
}
