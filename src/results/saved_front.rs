//! What a front file holds, apart from any instance.

use std::collections::HashMap;

use super::run_record::RunRecord;
use crate::pareto::ObjectiveVector;
use crate::{Front, Instance, Objective};

/// A front as ids and values.
#[derive(Clone, Default)]
pub struct SavedFront {
    /// What plots and tables call it: the name of its file, if it has one.
    pub name: String,
    /// The problem and the search that gave the front, as far as they are known.
    pub run: RunRecord,
    /// What the plans' values are.
    pub objectives: Vec<Objective>,
    /// The ids that the plans' sites are indices into.
    pub site_ids: Vec<String>,
    /// The points, in the order of the file.
    pub plans: Vec<PlanRecord>,
}

/// One point of a front.
#[derive(Clone, PartialEq, Debug)]
pub struct PlanRecord {
    /// One for each objective.
    pub values: Vec<f64>,
    /// Indices into [`SavedFront::site_ids`]; none in a plain list of values.
    pub sites: Vec<usize>,
}

impl SavedFront {
    /// Records a front of `instance`, whose sites keep their numbers.
    pub fn new(instance: &Instance, front: &Front, run: RunRecord) -> Self {
        let plans = front.points().iter().map(|point| PlanRecord {
            values: point.values().to_vec(),
            sites: point.sites().to_vec(),
        });
        Self {
            name: String::new(),
            run,
            objectives: front.objectives().to_vec(),
            site_ids: all_site_ids(instance),
            plans: plans.collect(),
        }
    }

    /// The ids of a plan's sites.
    pub fn ids<'a>(&'a self, plan: &'a PlanRecord) -> impl Iterator<Item = &'a str> {
        plan.sites.iter().map(|&site| self.site_ids[site].as_str())
    }

    /// A plan's values, turned so that more is better.
    pub fn vector(&self, plan: &PlanRecord) -> ObjectiveVector {
        let mut vector = ObjectiveVector::default();
        for (axis, objective) in self.objectives.iter().enumerate() {
            vector[axis] = objective.to_maximisation(plan.values[axis]);
        }
        vector
    }

    /// The number of open sites, if the file tells.
    pub fn p(&self) -> Option<usize> {
        self.run.p.or(self
            .plans
            .iter()
            .map(|plan| plan.sites.len())
            .find(|&count| count > 0))
    }

    /// The objectives as `--objectives` takes them.
    pub fn objective_list(&self) -> String {
        self.objectives
            .iter()
            .map(|objective| objective.name())
            .collect::<Vec<_>>()
            .join(",")
    }
}

pub fn all_site_ids(instance: &Instance) -> Vec<String> {
    (0..instance.site_count())
        .map(|site| instance.site_id(site).into())
        .collect()
}

/// Numbers ids in the order of their first use.
#[derive(Default)]
pub struct Numbering {
    numbers: HashMap<String, usize>,
    pub ids: Vec<String>,
}

impl Numbering {
    pub fn number(&mut self, id: &str) -> usize {
        self.numbers.get(id).copied().unwrap_or_else(|| {
            self.numbers.insert(id.into(), self.ids.len());
            self.ids.push(id.into());
            self.ids.len() - 1
        })
    }
}
