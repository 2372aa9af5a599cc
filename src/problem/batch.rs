//! Exact values for many similar plans, with no caches.

use std::sync::Arc;

use super::model::Model;
use super::reference::spacings;
use crate::pareto::{Objective, ObjectiveVector, Plan};
use crate::simd::{Matrix, Row, Weights, fold};

/// The plans with their exact vectors.
pub fn evaluate_all(model: &Model, plans: Vec<Arc<Plan>>) -> Vec<(ObjectiveVector, Arc<Plan>)> {
    let dispersion = model
        .objectives
        .iter()
        .position(|&objective| objective == Objective::F2);
    let with_spacing = |plan: Arc<Plan>| {
        let mut vector = ObjectiveVector::default();
        if let Some((axis, distances)) = dispersion.zip(model.sites) {
            vector[axis] = fold(spacings(distances, &plan.sites));
        }
        (vector, plan)
    };
    let mut batch = plans.into_iter().map(with_spacing).collect();
    BatchEvaluator::new(model).correct(&mut batch, &|| false);
    batch
}

/// Halves a list of plans again and again, reading a site's row once for a whole part that has it.
pub struct BatchEvaluator<'a> {
    model: &'a Model<'a>,
    /// For each depth, the customers' least distances to the sites that all its plans share.
    nearest: Vec<Row<f32>>,
    /// By site: how many plans of the part open it.
    counts: Vec<u32>,
    /// By site: whether an outer part has taken it in.
    is_taken: Vec<bool>,
    taken: Vec<u32>,
}

impl<'a> BatchEvaluator<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self {
            model,
            nearest: Vec::new(),
            counts: vec![0; model.site_count],
            is_taken: vec![false; model.site_count],
            taken: Vec::with_capacity(model.p),
        }
    }

    /// Makes the objectives that depend on the customers exact. Returns the work that it took.
    /// Once `should_stop` says so, drops the plans that are left, but never all.
    pub fn correct(
        &mut self,
        batch: &mut Vec<(ObjectiveVector, Arc<Plan>)>,
        should_stop: &dyn Fn() -> bool,
    ) -> u64 {
        let Some(customers) = self.model.customers.filter(|_| !batch.is_empty()) else {
            return 0;
        };
        let depths = batch.len().next_power_of_two().ilog2() as usize + 2;
        if self.nearest.len() < depths {
            self.nearest
                .resize_with(depths, || Row::new(customers.members, 0.0));
        }
        self.nearest[0][..customers.members].fill(f32::INFINITY);
        let mut rows = 0;
        let done = self.descend(customers.by_site, batch, 1, &mut rows, should_stop);
        batch.truncate(done);
        (rows * customers.members / 512) as u64
    }

    /// Returns how many of the plans it has corrected, from the first on.
    fn descend(
        &mut self,
        by_site: Matrix,
        plans: &mut [(ObjectiveVector, Arc<Plan>)],
        depth: usize,
        rows: &mut usize,
        should_stop: &dyn Fn() -> bool,
    ) -> usize {
        let outer = self.taken.len();
        self.take_shared(plans);
        *rows += 1 + self.taken.len() - outer;
        let (above, below) = self.nearest.split_at_mut(depth);
        let (kernels, nearest) = (self.model.kernels, &mut below[0]);
        kernels.least(nearest, &above[depth - 1], by_site, &self.taken[outer..]);
        let done = if let [(vector, _)] = plans {
            let weights = self.model.weights.map_or(Weights::Unit, Weights::Scaled);
            for (value, &objective) in vector.iter_mut().zip(&self.model.objectives) {
                if objective == Objective::F3 {
                    // f3 comes last, so nothing needs the distances any more.
                    let members = self
                        .model
                        .customers
                        .map_or(0, |customers| customers.members);
                    for cell in &mut nearest[..members] {
                        *cell = f32::from(*cell <= self.model.radius);
                    }
                }
                if objective != Objective::F2 {
                    *value = objective.to_maximisation(kernels.total(nearest, weights));
                }
            }
            1
        } else {
            let (left, right) = plans.split_at_mut(plans.len() / 2);
            match self.descend(by_site, left, depth + 1, rows, should_stop) {
                done if done < left.len() || should_stop() => done,
                done => done + self.descend(by_site, right, depth + 1, rows, should_stop),
            }
        };
        self.taken
            .drain(outer..)
            .for_each(|site| self.is_taken[site as usize] = false);
        done
    }

    fn take_shared(&mut self, plans: &[(ObjectiveVector, Arc<Plan>)]) {
        let first = &plans[0].1.sites;
        first
            .iter()
            .for_each(|&site| self.counts[site as usize] = 0);
        for (_, plan) in plans {
            for &site in &plan.sites {
                self.counts[site as usize] = self.counts[site as usize].wrapping_add(1);
            }
        }
        for &site in first {
            if self.counts[site as usize] as usize == plans.len() && !self.is_taken[site as usize] {
                self.is_taken[site as usize] = true;
                self.taken.push(site);
            }
        }
    }
}
