//! A problem checked against its instance.

use super::constraints::{fixed_and_candidates, stored};
use super::statement::Problem;
use crate::instance::{Distances, Instance, Rule};
use crate::pareto::{Objective, ObjectiveVector};
use crate::simd::Kernels;
use crate::support::message::{setting, setting_to};
use crate::{Error, Result};

/// A problem checked against its instance: all that a worker reads and none changes.
#[derive(Clone)]
pub struct Model<'a> {
    /// The instance.
    pub instance: &'a Instance,
    /// The back end.
    pub kernels: Kernels,
    /// The number of open sites.
    pub p: usize,
    /// The number of sites.
    pub site_count: usize,
    /// The axes of an objective vector, in order.
    pub objectives: Vec<Objective>,
    /// The objective vector that the hypervolume is measured from.
    pub reference: Vec<f64>,
    /// The customers' weights, padded.
    pub weights: Option<&'a [f64]>,
    /// Their sum.
    pub total_weight: f64,
    /// Present if an objective needs them.
    pub customers: Option<Distances<'a>>,
    /// Present if an objective needs them.
    pub sites: Option<Distances<'a>>,
    /// For `f3`, 0 where a site reaches a customer and 1 where it does not, so that the sum of the
    /// least is the weight out of reach. Only the model of an aggregation has them.
    pub clearances: Option<Distances<'a>>,
    /// How far a site reaches.
    pub radius: f32,
    /// The sites that are always open, in ascending order.
    pub fixed: Vec<u32>,
    /// The other sites that may open.
    pub candidates: Vec<u32>,
    /// The number of sites that only the minimum distance rules out.
    pub too_near: usize,
}

impl<'a> Model<'a> {
    /// Fails if the problem has no solution on this instance.
    pub fn new(instance: &'a Instance, problem: &Problem, kernels: Kernels) -> Result<Self> {
        Self::with_rules(instance, problem, &instance.notes().rules, kernels)
    }

    /// With `rules` in place of the instance's own.
    pub fn with_rules(
        instance: &'a Instance,
        problem: &Problem,
        rules: &[Rule],
        kernels: Kernels,
    ) -> Result<Self> {
        let mut objectives = problem.objectives.clone();
        objectives.sort_unstable();
        objectives.dedup();
        let (p, site_count) = (problem.p, instance.site_count());
        let disperses = objectives.contains(&Objective::F2);
        if objectives.is_empty() {
            return Err(Error::invalid("there is no objective; choose at least one"));
        }
        if disperses && instance.site_distances().is_none() {
            return Err(Error::invalid(format!(
                "f2 needs the distances between sites, and this instance has none; \
                 give them ({}), or solve with {}",
                setting("site_matrix"),
                setting_to("objectives", "f1")
            )));
        }
        // Where rules have thinned a grid out, the constraints say which did.
        if p == 0 || (p > site_count && rules.iter().all(|rule| rule.dropped == 0)) {
            return Err(Error::invalid(format!(
                "p is {p}, but there are {site_count} sites; choose p from 1 to {site_count}"
            )));
        }
        if disperses && p == 1 {
            return Err(Error::invalid(format!(
                "p is 1, but f2 is a distance between open sites; \
                 choose p of 2 or more, or solve with {}",
                setting_to("objectives", "f1")
            )));
        }
        let radius = stored(problem.radius, "radius")?;
        if objectives.contains(&Objective::F3) && radius.is_none() {
            return Err(Error::invalid(format!(
                "f3 counts the customers within a radius of an open site; give it ({})",
                setting("radius")
            )));
        }
        let (fixed, candidates, too_near) =
            fixed_and_candidates(instance, problem, rules, kernels)?;
        let total_weight = instance.total_weight();
        let worst = |objective: &Objective| {
            if objective.is_maximised() {
                0.0
            } else {
                objective.to_maximisation(total_weight)
            }
        };
        Ok(Self {
            instance,
            kernels,
            p,
            site_count,
            reference: objectives.iter().map(worst).collect(),
            weights: instance.weights(),
            total_weight,
            customers: (objectives != [Objective::F2]).then(|| instance.customer_distances()),
            sites: instance.site_distances().filter(|_| disperses),
            clearances: None,
            radius: radius.unwrap_or(0.0),
            fixed,
            candidates,
            too_near,
            objectives,
        })
    }

    /// Fails if values that came from the instance's distances cannot be trusted: its file has
    /// changed, or a matrix is damaged so that no distances could add up to them.
    pub fn check_values<'v>(
        &self,
        instance: &Instance,
        vectors: impl IntoIterator<Item = &'v ObjectiveVector>,
    ) -> Result<()> {
        instance.check_unchanged()?;
        match vectors.into_iter().all(|vector| self.is_possible(vector)) {
            true => Ok(()),
            false => Err(instance.damage("a matrix holds values that are not distances")),
        }
    }

    /// Whether distances within the stated range can add up to `vector`.
    fn is_possible(&self, vector: &ObjectiveVector) -> bool {
        let greatest = self.greatest_vector();
        let least = self.reference.iter().map(|least| least * (1.0 + 1e-6));
        least
            .enumerate()
            .all(|(axis, least)| (least..=greatest[axis]).contains(&vector[axis]))
    }

    /// An objective vector that no plan exceeds.
    pub fn greatest_vector(&self) -> ObjectiveVector {
        let longest =
            |distances: Option<Distances>| distances.map_or(0.0, |all| f64::from(all.longest));
        let mut vector = ObjectiveVector::default();
        for (value, objective) in vector.iter_mut().zip(&self.objectives) {
            *value = (1.0 + 1e-6)
                * match objective {
                    Objective::F1 => self.total_weight * longest(self.customers),
                    Objective::F2 => self.p as f64 * longest(self.sites),
                    Objective::F3 => 0.0,
                };
        }
        vector
    }

    /// The distances whose least are summed for one of the objectives.
    pub fn distances(&self, objective: Objective) -> Option<Distances<'a>> {
        let distances = match objective {
            Objective::F1 => self.customers,
            Objective::F2 => self.sites,
            Objective::F3 => self.clearances,
        };
        distances.filter(|_| self.objectives.contains(&objective))
    }

    /// The number of sites that a plan is free to choose.
    pub fn free(&self) -> usize {
        self.p - self.fixed.len()
    }

    /// What is wrong with a plan whose sites exist and are in ascending order.
    pub fn infeasibility(&self, instance: &Instance, sites: &[u32]) -> Option<String> {
        let has = |list: &[u32], site: &u32| list.binary_search(site).is_ok();
        let about = |what: &str, site: Option<&u32>| {
            Some(what.replace("{}", &format!("{:?}", instance.site_id(*site? as usize))))
        };
        if sites.len() != self.p {
            return Some(format!("opens {} sites, but p is {}", sites.len(), self.p));
        }
        let repeated = sites
            .windows(2)
            .find(|pair| pair[0] == pair[1])
            .map(|pair| &pair[0]);
        let barred = sites
            .iter()
            .find(|site| !has(&self.fixed, site) && !has(&self.candidates, site));
        about("opens {} twice", repeated)
            .or_else(|| about("opens {}, which is ruled out", barred))
            .or_else(|| {
                about(
                    "lacks {}, which must be open",
                    self.fixed.iter().find(|site| !has(sites, site)),
                )
            })
    }

    /// Whether there is only one feasible plan.
    pub fn is_forced(&self) -> bool {
        self.free() == 0 || self.free() == self.candidates.len()
    }
}
