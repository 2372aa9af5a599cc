//! Chooses the forms of the problem that the search walks on.

use super::parts::{Part, Parts};
use crate::moves::{Aggregation, Spread};
use crate::problem::Model;

/// Tables on the customers themselves are worth having up to this many distances.
const EXACT_CELLS: usize = 1 << 24;
/// A sketch holds at most this many.
const SKETCH_CELLS: usize = 1 << 25;
/// With fewer customers than this, merging them saves too little.
const FEWEST_TO_MERGE: usize = 640;

/// At least one of the two.
pub struct Levels {
    /// The customers as they are.
    pub exact: Option<Aggregation>,
    /// The customers merged.
    pub sketch: Option<Aggregation>,
}

impl Levels {
    /// None if `spread` gave up.
    pub fn new(model: &Model, parts: Parts, spread: Spread) -> Option<Self> {
        let mut levels = Self {
            exact: None,
            sketch: None,
        };
        if can_walk_exactly(model) {
            levels.exact = Some(Aggregation::unmerged(model, spread)?);
        }
        if let Some(count) = group_count(model, parts) {
            levels.sketch = Some(Aggregation::new(model, count, spread)?);
        }
        Some(levels)
    }
}

/// Whether the search can afford to walk on `model` as it is.
fn can_walk_exactly(model: &Model) -> bool {
    model.customers.is_none_or(|customers| {
        customers.by_member.is_some() && customers.members * model.site_count <= EXACT_CELLS
    })
}

/// The number of groups to merge the customers into, if the search should.
fn group_count(model: &Model, parts: Parts) -> Option<usize> {
    let customers = model.customers?.members;
    let wanted = 64 + 3 * model.p / 2;
    match can_walk_exactly(model) {
        true => (customers >= FEWEST_TO_MERGE.max(3 * wanted))
            .then_some(wanted)
            .filter(|_| parts.has(Part::Sketch)),
        // With nothing finer to follow it, the sketch has to be finer itself.
        false => Some((2 * wanted).min(SKETCH_CELLS / model.site_count)),
    }
}
