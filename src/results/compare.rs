//! The table of indicators.

use super::merge::{check_problems, reference, turned};
use crate::cli::{console, failure::Failure};
use crate::pareto::{
    ObjectiveVector, ParetoSet, additive_epsilon, coverage, hypervolume, igd_plus,
};
use crate::results::{SavedFront, text_cell};

fn efficient(vectors: impl Iterator<Item = ObjectiveVector>) -> Vec<ObjectiveVector> {
    let mut set = ParetoSet::default();
    vectors.for_each(|vector| set.merge(vector, ()));
    set.vectors().to_vec()
}

pub fn compare(fronts: &[SavedFront], given: &[f64]) -> Result<(), Failure> {
    check_problems(fronts)?;
    let objectives = &fronts[0].objectives;
    let point = if given.is_empty() {
        reference(fronts).unwrap_or_default()
    } else {
        given.to_vec()
    };
    if point.len() != objectives.len() || !point.iter().all(|value| value.is_finite()) {
        let list = fronts[0].objective_list();
        return Err(Failure::Usage(format!(
            "--reference needs a number for each of {list}; usually 0, and the total weight for f3"
        )));
    }
    let point = turned(objectives, &point);
    let vectors_of = |front: &SavedFront| {
        let vectors = efficient(front.plans.iter().map(|plan| front.vector(plan)));
        if vectors.len() < front.plans.len() {
            let left_out = console::counted(
                front.plans.len() - vectors.len(),
                "dominated or repeated point",
            );
            console::warning(format!("{}: {left_out} left out", front.name));
        }
        vectors
    };
    let all: Vec<Vec<ObjectiveVector>> = fronts.iter().map(vectors_of).collect();
    let joint = efficient(all.iter().flatten().copied());
    Ok(console::print(|sink| {
        write!(
            sink,
            "front,points,hypervolume,contribution,epsilon,igd_plus"
        )?;
        (1..=fronts.len()).try_for_each(|number| write!(sink, ",covers_{number}"))?;
        for (front, vectors) in fronts.iter().zip(&all) {
            write!(sink, "\n{},{}", text_cell(&front.name), vectors.len())?;
            // To cover a point of the joint front is to hold it.
            let own = [
                hypervolume(vectors, &point),
                coverage(vectors, &joint),
                additive_epsilon(vectors, &joint),
                igd_plus(vectors, &joint),
            ];
            let pairwise = all.iter().map(|other| coverage(vectors, other));
            own.into_iter()
                .chain(pairwise)
                .try_for_each(|value| write!(sink, ",{value}"))?;
        }
        writeln!(sink)
    })?)
}
