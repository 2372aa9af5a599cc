//! The objectives, and their directions.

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

    /// Changes a value's sign if less is better. This is its own inverse.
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

/// Each objective's value with its sign changed if less is better. This is its own inverse.
pub fn to_maximisation(objectives: &[Objective], values: &[f64]) -> Vec<f64> {
    let signed = |(objective, &value): (&Objective, &f64)| objective.to_maximisation(value);
    objectives.iter().zip(values).map(signed).collect()
}
