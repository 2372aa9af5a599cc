//! Holds a front file against an instance.

use std::collections::HashMap;

use crate::pareto::{ObjectiveVector, ParetoSet, Plan};
use crate::problem::{Model, evaluate_all};
use crate::read::site_list;
use crate::results::{InstanceRecord, Number, SavedFront, all_site_ids};
use crate::simd::Kernels;
use crate::{Error, Instance, Objective, Problem, Result, Simd};

/// Another solver may have summed the distances before they were rounded to 32 bits.
const ROUNDING: f64 = 1.2e-7;

/// `front` with the instance's site numbers, in ascending order.
pub fn renumbered(instance: &Instance, mut front: SavedFront) -> Result<SavedFront> {
    let ids = all_site_ids(instance);
    let numbers: HashMap<&str, usize> = ids.iter().map(String::as_str).zip(0..).collect();
    let number = |id: &String| {
        numbers
            .get(id.as_str())
            .copied()
            .ok_or_else(|| Error::file(&front.name, site_list::unknown(id, instance)))
    };
    let numbers: Vec<usize> = front.site_ids.iter().map(number).collect::<Result<_>>()?;
    for plan in &mut front.plans {
        plan.sites
            .iter_mut()
            .for_each(|site| *site = numbers[*site]);
        plan.sites.sort_unstable();
    }
    front.site_ids = ids;
    Ok(front)
}

/// `front` renumbered and exactly valued, if every plan is feasible and has the values that the file says.
pub fn verified(instance: &Instance, front: SavedFront, radius: Option<f64>) -> Result<SavedFront> {
    let name = front.name.clone();
    let fault = |message: String| Error::file(&name, message);
    if front
        .run
        .instance
        .as_ref()
        .is_some_and(|known| *known != InstanceRecord::new(instance))
    {
        return Err(fault("is a front of another instance: its distances, weights or site ids differ; give the input that it was solved for".into()));
    }
    if front.site_ids.is_empty() {
        return Err(fault(
            "lists no sites, so its values cannot be recomputed; give a .csv or .json front".into(),
        ));
    }
    let mut front = renumbered(instance, front)?;
    front.run.radius = radius.map(Number).or(front.run.radius);
    let sites_of = |ids: &[String]| {
        (0..front.site_ids.len())
            .filter(|&site| ids.contains(&front.site_ids[site]))
            .collect()
    };
    let problem = Problem {
        p: front.p().unwrap_or(0),
        objectives: front.objectives.clone(),
        radius: front.run.radius.map(|radius| radius.0),
        open: sites_of(&front.run.open),
        excluded: sites_of(&front.run.excluded),
        min_distance: front.run.min_distance.map(|distance| distance.0),
    };
    let model = Model::new(instance, &problem, Kernels::new(Simd::Auto)?)
        .map_err(|cause| fault(cause.to_string()))?;
    let mut plans = Vec::new();
    for (number, plan) in (1..).zip(&front.plans) {
        let sites: Vec<u32> = plan.sites.iter().map(|&site| site as u32).collect();
        if let Some(cause) = model.infeasibility(instance, &sites) {
            return Err(fault(format!("point {number} {cause}")));
        }
        plans.push(Plan::new(&sites));
    }
    let mut mismatches = Vec::new();
    for ((number, plan), (vector, _)) in
        (1..).zip(&mut front.plans).zip(evaluate_all(&model, plans))
    {
        for ((&objective, cell), value) in front.objectives.iter().zip(&mut plan.values).zip(vector)
        {
            let value = objective.to_maximisation(value);
            let stated = std::mem::replace(cell, value);
            let is_whole = value.fract() == 0.0
                && stated.fract() == 0.0
                && model.distances(objective).is_none_or(|all| all.whole);
            let tolerance = if is_whole && value < 1e15 {
                0.0
            } else if objective == Objective::F3 {
                1e-12
            } else {
                ROUNDING
            };
            let agrees = (stated - value).abs() <= tolerance * value;
            if !agrees {
                mismatches.push(format!(
                    "point {number} has {} = {stated}, but its sites give {value}",
                    objective.name()
                ));
            }
        }
    }
    if let Some(first) = mismatches.first() {
        return Err(fault(format!(
            "{first} (wrong values: {}); is this the input, weight and radius that it was solved for?",
            mismatches.len()
        )));
    }
    (front.run.instance, front.run.p) = (Some(InstanceRecord::new(instance)), Some(problem.p));
    front.run.reference = (model.objectives.iter().zip(&model.reference))
        .map(|(objective, &floor)| Number(objective.to_maximisation(floor)))
        .collect();
    Ok(front)
}

/// Fails if one point is at least as good as another in every objective.
pub fn check_efficiency(front: &SavedFront) -> Result<()> {
    let vectors: Vec<ObjectiveVector> = front.plans.iter().map(|plan| front.vector(plan)).collect();
    let mut efficient = ParetoSet::default();
    vectors
        .iter()
        .zip(0..)
        .for_each(|(vector, index)| efficient.merge(*vector, index));
    for (index, vector) in vectors.iter().enumerate() {
        let best: usize = efficient
            .weak_dominator(vector)
            .map_or(index, |place| efficient.items()[place]);
        if best != index {
            let message = format!(
                "point {} is no better than point {} in any objective; biopm-front merge drops such points",
                index + 1,
                best + 1
            );
            return Err(Error::file(&front.name, message));
        }
    }
    Ok(())
}
