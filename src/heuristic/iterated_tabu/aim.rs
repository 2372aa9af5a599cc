//! Where a walk is heading, in terms that do not depend on the objectives' scales.

use crate::pareto::ObjectiveVector;
use crate::support::random::Random;

/// No weight falls to zero, so that ties in one objective are broken by the others.
const LEAST_WEIGHT: f64 = 1e-3;

/// Maps vectors so that the front spans about one unit on each axis.
#[derive(Clone, Copy)]
pub struct Frame {
    pub axes: usize,
    low: ObjectiveVector,
    scale: ObjectiveVector,
}

impl Frame {
    /// The frame of some vectors, of which there is at least one.
    pub fn around(vectors: &[ObjectiveVector], axes: usize) -> Self {
        let (mut low, mut high) = (vectors[0], vectors[0]);
        let ends = [vectors[0], vectors[vectors.len() - 1]];
        for vector in if axes < 3 { &ends } else { vectors } {
            for axis in 0..axes {
                (low[axis], high[axis]) =
                    (low[axis].min(vector[axis]), high[axis].max(vector[axis]));
            }
        }
        let scale = std::array::from_fn(|axis| {
            // A front of one point has no extent to go by. The floor keeps weights within f32.
            let extent = (high[axis] - low[axis]).max(high[axis].abs() / 64.0);
            if extent > 0.0 {
                extent.max(1e-37).recip()
            } else {
                1.0
            }
        });
        Self { axes, low, scale }
    }

    #[inline(always)]
    pub fn place(&self, vector: &ObjectiveVector) -> ObjectiveVector {
        std::array::from_fn(|axis| (vector[axis] - self.low[axis]) * self.scale[axis])
    }

    /// The index of the best of a front's vectors on one axis.
    pub fn extreme(&self, vectors: &[ObjectiveVector], axis: usize) -> usize {
        match (self.axes, axis) {
            (_, 0) => vectors.len() - 1,
            (2, _) => 0,
            _ => best_by(vectors, |vector| vector[axis]),
        }
    }

    /// A point of a three-objective front and a direction from it: as often the one `along` it, which
    /// reaches the hollows, as the best in a random direction, which reaches the sparse parts.
    pub fn draw_on_surface(
        &self,
        vectors: &[ObjectiveVector],
        along: f64,
        random: &mut Random,
    ) -> (usize, ObjectiveVector) {
        let shares = in_proportion([(); 3].map(|()| random.unit().powi(2) + LEAST_WEIGHT));
        if random.below(2) == 0 {
            let index = (along * vectors.len() as f64) as usize;
            return (index, normal(self, vectors, index, 0));
        }
        let score = |vector: &ObjectiveVector| {
            self.place(vector)
                .iter()
                .zip(shares)
                .map(|(a, b)| a * b)
                .sum()
        };
        (best_by(vectors, score), shares)
    }

    /// How many points of a two-objective front lie before `share` of the way along it.
    pub fn rank(&self, vectors: &[ObjectiveVector], share: f64) -> usize {
        vectors.partition_point(|vector| {
            let place = self.place(vector);
            place[0] - place[1] < 2.0 * share - 1.0
        })
    }
}

/// A weighted sum, less a penalty for straying from a line through the front.
///
/// Without the penalty a walk slides to the convex hull. With it, the level sets curve around the
/// line, so they fit into the front's hollows as a Chebyshev function's do, while each step is still
/// chosen by a weighted sum: the gradient where the walk stands.
#[derive(Clone, Copy)]
pub struct Aim {
    pub frame: Frame,
    /// The weights on the line, in the frame. They add up to 1.
    pub shares: ObjectiveVector,
    /// A point of the line, in the frame.
    pub target: ObjectiveVector,
    /// The stiffness of the penalty.
    pub pull: f64,
}

impl Aim {
    /// A plain weighted sum.
    pub fn straight(frame: Frame, shares: ObjectiveVector) -> Self {
        Self {
            frame,
            shares,
            target: ObjectiveVector::default(),
            pull: 0.0,
        }
    }

    /// How good `vector` is, and the gradient of that in the objectives' own units.
    #[inline]
    pub fn judge(&self, vector: &ObjectiveVector) -> (f64, ObjectiveVector) {
        let (place, axes) = (self.frame.place(vector), self.frame.axes);
        let offset = |axis: usize| place[axis] - self.target[axis];
        let along = (0..axes).map(offset).sum::<f64>() / axes as f64;
        let (mut value, mut weights) = (0.0, ObjectiveVector::default());
        for axis in 0..axes {
            let stray = offset(axis) - along;
            value += self.shares[axis] * place[axis] - 0.5 * self.pull * stray * stray;
            let share = (self.shares[axis] - self.pull * stray).max(LEAST_WEIGHT);
            weights[axis] = share * self.frame.scale[axis];
        }
        (value, weights)
    }
}

fn best_by(vectors: &[ObjectiveVector], score: impl Fn(&ObjectiveVector) -> f64) -> usize {
    let scored = vectors.iter().map(score).enumerate();
    scored
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |best| best.0)
}

fn in_proportion(parts: ObjectiveVector) -> ObjectiveVector {
    parts.map(|part| part / parts.iter().sum::<f64>())
}

/// The shares that are normal to a front, over `span` points either side of `index`. A surface has
/// no such order, and is taken to be round.
pub fn normal(
    frame: &Frame,
    vectors: &[ObjectiveVector],
    index: usize,
    span: usize,
) -> ObjectiveVector {
    if frame.axes == 3 {
        return in_proportion(
            frame
                .place(&vectors[index])
                .map(|along| along.max(0.0).powi(2) + 0.02),
        );
    }
    let left = frame.place(&vectors[index.saturating_sub(span)]);
    let right = frame.place(&vectors[(index + span).min(vectors.len() - 1)]);
    let (run, drop) = (right[0] - left[0] + 1e-9, left[1] - right[1] + 1e-9);
    [drop / (run + drop), run / (run + drop), 0.0]
}
