//! Points, dominance, the archive and indicators.

mod archive;
mod crowding;
mod hypervolume;
#[cfg(test)]
mod indicator_tests;
mod indicators;
mod local;
mod selection;
mod set;
#[cfg(test)]
mod tests;

pub(crate) use archive::{Archive, Batch, Plan, Snapshot};
pub(crate) use crowding::MOST_POINTS;
pub(crate) use hypervolume::hypervolume;
pub(crate) use indicators::{additive_epsilon, coverage, igd_plus};
pub(crate) use local::LocalFront;
pub(crate) use selection::representatives;
pub(crate) use set::{ObjectiveVector, ParetoSet};

/// What a plan is judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum over customers of weight × distance to the nearest open site. Maximised.
    F1,
    /// The sum over open sites of the distance to the nearest other open site. Maximised.
    F2,
    /// The total weight of the customers within the radius of an open site. Minimised.
    F3,
}

impl Objective {
    /// Every objective, in order.
    pub const ALL: &[Self] = &[Self::F1, Self::F2, Self::F3];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::F1 => "f1",
            Self::F2 => "f2",
            Self::F3 => "f3",
        }
    }

    /// Whether more is better.
    pub fn is_maximised(self) -> bool {
        self != Self::F3
    }

    /// Turns a value so that more is better, or back again.
    #[inline]
    pub(crate) fn to_maximisation(self, value: f64) -> f64 {
        // Unlike negation, this never gives −0.
        if self.is_maximised() {
            value
        } else {
            0.0 - value
        }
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
        let turned = |vector: &[f64]| {
            objectives
                .iter()
                .zip(vector)
                .map(|(objective, &value)| objective.to_maximisation(value))
                .collect()
        };
        let points =
            (snapshot.vectors().iter().zip(snapshot.items())).map(|(vector, plan)| Point {
                values: turned(vector),
                sites: plan.sites.iter().map(|&site| site as usize).collect(),
            });
        Self {
            objectives: objectives.to_vec(),
            reference: turned(reference),
            hypervolume: hypervolume(snapshot.vectors(), reference),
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

    /// The measure of the region that the points dominate; with one objective, how far its best value
    /// is from the reference.
    pub fn hypervolume(&self) -> f64 {
        self.hypervolume
    }
}
