//! The question that is put to an instance.

use crate::front::{Key, Objective};
use crate::instance::{Distances, Instance};
use crate::kernel::Kernels;
use crate::{Error, Result};

/// How many sites to open, and what to judge them by.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The number of open sites.
    pub p: usize,
    /// At least one; order and repeats do not matter.
    pub objectives: Vec<Objective>,
}

impl Problem {
    /// Opens `p` sites, maximising `f1` and `f2`.
    pub fn new(p: usize) -> Self {
        let objectives = vec![Objective::F1, Objective::F2];
        Self { p, objectives }
    }
}

/// A problem checked against its instance: all that a worker reads and none changes.
#[derive(Clone)]
pub struct Model<'a> {
    /// The back end.
    pub kernels: Kernels,
    /// The number of open sites.
    pub p: usize,
    /// The number of sites.
    pub site_count: usize,
    /// The axes of a key, in order.
    pub objectives: Vec<Objective>,
    /// The key that the hypervolume is measured from.
    pub reference: Vec<f64>,
    /// The customers' weights, padded.
    pub weights: Option<&'a [f64]>,
    /// Their sum.
    pub total_weight: f64,
    /// Present if an objective needs them.
    pub customers: Option<Distances<'a>>,
    /// Present if an objective needs them.
    pub sites: Option<Distances<'a>>,
    /// The sites that the search may open.
    pub candidates: Vec<u32>,
}

impl<'a> Model<'a> {
    /// Fails if the problem has no solution on this instance.
    pub fn new(instance: &'a Instance, problem: &Problem, kernels: Kernels) -> Result<Self> {
        let mut objectives = problem.objectives.clone();
        objectives.sort_unstable();
        objectives.dedup();
        let (p, site_count) = (problem.p, instance.site_count());
        let disperses = objectives.contains(&Objective::F2);
        if objectives.is_empty() {
            return Err(Error::invalid("there is no objective; choose at least one"));
        }
        if disperses && instance.site_distances().is_none() {
            return Err(Error::invalid(
                "f2 needs the distances between sites, and this instance has none; \
                 give them (--site-matrix), or solve with --objectives f1",
            ));
        }
        if !(1..=site_count).contains(&p) {
            return Err(Error::invalid(format!(
                "p is {p}, but there are {site_count} sites; choose p from 1 to {site_count}"
            )));
        }
        if disperses && p == 1 {
            return Err(Error::invalid(
                "p is 1, but f2 is a distance between open sites; \
                 choose p of 2 or more, or solve with --objectives f1",
            ));
        }
        Ok(Self {
            kernels,
            p,
            site_count,
            reference: vec![0.0; objectives.len()],
            weights: instance.weights(),
            total_weight: instance.total_weight(),
            customers: (objectives != [Objective::F2]).then(|| instance.customer_distances()),
            sites: instance.site_distances().filter(|_| disperses),
            candidates: (0..site_count as u32).collect(),
            objectives,
        })
    }

    /// Whether the instance's distances can add up to `key`.
    pub fn is_possible(&self, key: &Key) -> bool {
        self.objectives.iter().zip(key).all(|(objective, value)| {
            let (count, distances) = match objective {
                Objective::F1 => (self.total_weight, self.customers),
                Objective::F2 => (self.p as f64, self.sites),
            };
            let longest = distances.map_or(0.0, |distances| f64::from(distances.longest));
            (0.0..=count * longest * (1.0 + 1e-6)).contains(value)
        })
    }

    /// Whether there is only one feasible plan.
    pub fn is_forced(&self) -> bool {
        self.candidates.len() == self.p
    }
}
