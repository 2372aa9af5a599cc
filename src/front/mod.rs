//! Points, dominance, the archive and indicators.

mod archive;
mod hypervolume;
mod local;
mod pareto;
#[cfg(test)]
mod tests;

pub(crate) use archive::{Archive, Batch, Plan, Snapshot};
pub(crate) use hypervolume::hypervolume;
pub(crate) use local::LocalFront;
pub(crate) use pareto::Key;

/// What a plan is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum over customers of weight × distance to the nearest open site. Maximised.
    F1,
    /// The sum over open sites of the distance to the nearest other open site. Maximised.
    F2,
}

impl Objective {
    /// Every objective, in order.
    pub const ALL: &[Self] = &[Self::F1, Self::F2];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::F1 => "f1",
            Self::F2 => "f2",
        }
    }

    /// Whether more is better.
    pub fn is_maximised(self) -> bool {
        true
    }
}

/// One plan and its objectives.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    values: Vec<f64>,
    sites: Vec<usize>,
}

impl Point {
    /// The exact objectives, in the order of [`Front::objectives`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The open sites, in ascending order.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }
}

/// Plans of which none is at least as good as another in every objective.
#[derive(Clone, Debug, PartialEq)]
pub struct Front {
    objectives: Vec<Objective>,
    reference: Vec<f64>,
    hypervolume: f64,
    points: Vec<Point>,
}

impl Front {
    pub(crate) fn new(objectives: &[Objective], reference: &[f64], snapshot: &Snapshot) -> Self {
        let points = (snapshot.keys().iter().zip(snapshot.items())).map(|(key, plan)| Point {
            values: key[..objectives.len()].to_vec(),
            sites: plan.sites.iter().map(|&site| site as usize).collect(),
        });
        Self {
            objectives: objectives.to_vec(),
            reference: reference.to_vec(),
            hypervolume: hypervolume(snapshot.keys(), reference),
            points: points.collect(),
        }
    }

    /// The objectives, in the order of [`Objective::ALL`].
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// The points, in ascending order of the first objective.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The point that the hypervolume is measured from.
    pub fn reference(&self) -> &[f64] {
        &self.reference
    }

    /// The measure of the region that the points dominate; with one objective, its best value.
    pub fn hypervolume(&self) -> f64 {
        self.hypervolume
    }
}
