//! The exact hypervolume of a front.

use super::pareto::Key;

/// The measure of the region between `reference` and the keys of a Pareto set, in its order.
/// `reference` has one value per axis in use.
pub fn hypervolume(keys: &[Key], reference: &[f64]) -> f64 {
    let mut left = reference[0];
    let mut volume = 0.0;
    for key in keys.iter().filter(|key| key[0] > reference[0]) {
        let height = reference.get(1).map_or(1.0, |floor| key[1] - floor);
        volume += (key[0] - left) * height.max(0.0);
        left = key[0];
    }
    volume
}
