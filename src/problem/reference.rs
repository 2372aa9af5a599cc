//! Objectives straight from their definition, with no cache.

use super::batch::spacings;
use super::model::Model;
use crate::pareto::{Objective, ObjectiveVector};
use crate::simd::{BLOCK, fold};

/// The objectives of a set of sites, summed in the same order as the kernels do.
pub fn evaluate(model: &Model, sites: &[u32]) -> ObjectiveVector {
    let mut vector = ObjectiveVector::default();
    for (value, objective) in vector.iter_mut().zip(&model.objectives) {
        let mut partial = [0.0; BLOCK];
        match (objective, model.customers, model.sites) {
            (Objective::F1 | Objective::F3, Some(distances), _) => {
                let mut nearest = vec![f32::INFINITY; distances.members];
                let mut buffer = distances.buffer();
                for &site in sites {
                    let row = distances.row(model.kernels, site as usize, &mut buffer);
                    for (nearest, &distance) in nearest.iter_mut().zip(row) {
                        *nearest = nearest.min(distance);
                    }
                }
                for (customer, &distance) in nearest.iter().enumerate() {
                    let weight = model.weights.map_or(1.0, |weights| weights[customer]);
                    partial[customer % BLOCK] += weight
                        * match objective {
                            Objective::F1 => f64::from(distance),
                            _ => f64::from(distance <= model.radius),
                        };
                }
            }
            (Objective::F2, _, Some(distances)) => partial = spacings(distances, sites),
            _ => unreachable!("the model has the distances for each of its objectives"),
        }
        *value = objective.to_maximisation(fold(partial));
    }
    vector
}
