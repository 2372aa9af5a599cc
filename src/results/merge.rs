//! Joins fronts of one problem.

use std::collections::{BTreeSet, HashMap};

use crate::cli::console;
use crate::pareto::{ParetoSet, hypervolume};
use crate::results::{Number, Numbering, PlanRecord, RunRecord, SavedFront};
use crate::{Error, Objective, Result};

fn refusal(a: &SavedFront, b: &SavedFront, difference: &str) -> Error {
    Error::invalid(format!(
        "{} and {} are fronts of different problems: {difference}; give fronts of one problem",
        a.name, b.name
    ))
}

pub fn check_objectives(fronts: &[SavedFront]) -> Result<()> {
    match fronts
        .iter()
        .find(|front| front.objectives != fronts[0].objectives)
    {
        Some(other) => {
            let difference = format!(
                "the objectives are {} and {}",
                fronts[0].objective_list(),
                other.objective_list()
            );
            Err(refusal(&fronts[0], other, &difference))
        }
        None => Ok(()),
    }
}

/// Fails unless the fronts agree on all that two of them state.
pub fn check_problems(fronts: &[SavedFront]) -> Result<()> {
    check_objectives(fronts)?;
    for (index, a) in fronts.iter().enumerate() {
        for b in &fronts[..index] {
            if let Some(difference) = difference(b, a) {
                return Err(refusal(b, a, &difference));
            }
        }
    }
    Ok(())
}

fn difference(a: &SavedFront, b: &SavedFront) -> Option<String> {
    if let Some((first, second)) = a.p().zip(b.p()).filter(|(first, second)| first != second) {
        return Some(format!("p is {first} and {second}"));
    }
    let set = |ids: &[String]| ids.iter().cloned().collect::<BTreeSet<String>>();
    let (x, y, has_radius) = (&a.run, &b.run, a.objectives.contains(&Objective::F3));
    let differences = [
        (x.instance.as_ref()? != y.instance.as_ref()?, "instances"),
        (has_radius && x.radius != y.radius, "radii"),
        (set(&x.open) != set(&y.open), "open sites"),
        (set(&x.excluded) != set(&y.excluded), "excluded sites"),
        (x.min_distance != y.min_distance, "minimum distances"),
    ];
    differences
        .iter()
        .find(|entry| entry.0)
        .map(|entry| format!("their {} differ", entry.1))
}

/// Even a file that states no problem can give itself away, by other values for the same plan.
fn check_values(fronts: &[SavedFront]) -> Result<()> {
    let mut known = HashMap::new();
    for front in fronts {
        for plan in front.plans.iter().filter(|plan| !plan.sites.is_empty()) {
            let mut ids: Vec<&str> = front.ids(plan).collect();
            ids.sort_unstable();
            let (first, values) = *known.entry(ids).or_insert((front, &plan.values));
            if values
                .iter()
                .zip(&plan.values)
                .any(|(a, b)| (a - b).abs() > 1e-6 * a)
            {
                let difference =
                    format!("one plan has the values {values:?} and {:?}", plan.values);
                return Err(refusal(first, front, &difference));
            }
        }
    }
    Ok(())
}

/// The points that no other beats, whatever the order of the fronts. There is at least one front.
pub fn merge(fronts: &[SavedFront]) -> Result<SavedFront> {
    check_problems(fronts)?;
    check_values(fronts)?;
    let described = fronts.iter().find(|front| front.run.instance.is_some());
    if let Some(front) = fronts
        .iter()
        .find(|front| front.run.instance.is_none() && fronts.len() > 1)
    {
        console::warning(format!(
            "{} does not name its instance, so that was not compared; JSON fronts do",
            front.name
        ));
    }
    let mut joint = ParetoSet::default();
    for front in fronts {
        for plan in &front.plans {
            joint.merge(
                front.vector(plan),
                (
                    plan.sites.is_empty(),
                    front.ids(plan).collect::<Vec<&str>>(),
                ),
            );
        }
    }
    let (objectives, mut numbering) = (fronts[0].objectives.clone(), Numbering::default());
    let plans = joint
        .vectors()
        .iter()
        .zip(joint.items())
        .map(|(vector, (_, ids))| PlanRecord {
            values: objectives
                .iter()
                .zip(vector)
                .map(|(objective, &value)| objective.to_maximisation(value))
                .collect(),
            sites: ids.iter().map(|id| numbering.number(id)).collect(),
        });
    let plans = plans.collect();
    let mut run = described.map_or_else(RunRecord::default, |front| front.run.clone());
    let reference = reference(fronts);
    run.p = fronts.iter().find_map(SavedFront::p);
    run.reference = reference.iter().flatten().copied().map(Number).collect();
    run.hypervolume = reference.map(|reference| {
        Number(hypervolume(
            joint.vectors(),
            &turned(&objectives, &reference),
        ))
    });
    if fronts.len() > 1 {
        let source =
            |front: &SavedFront| serde_json::json!({"file": front.name, "run": front.run.search});
        run.search = [("merged".into(), fronts.iter().map(source).collect())]
            .into_iter()
            .collect();
    }
    Ok(SavedFront {
        name: fronts[0].name.clone(),
        run,
        objectives,
        site_ids: numbering.ids,
        plans,
    })
}

/// The usual reference point, if the fronts tell enough.
pub fn reference(fronts: &[SavedFront]) -> Option<Vec<f64>> {
    let worst = |(axis, objective): (usize, &Objective)| match objective.is_maximised() {
        true => Some(0.0),
        false => fronts
            .iter()
            .find_map(|front| Some(front.run.reference.get(axis)?.0)),
    };
    fronts[0].objectives.iter().enumerate().map(worst).collect()
}

pub fn turned(objectives: &[Objective], values: &[f64]) -> Vec<f64> {
    objectives
        .iter()
        .zip(values)
        .map(|(objective, &value)| objective.to_maximisation(value))
        .collect()
}
