//! Chooses whether the search runs on the real customers, on aggregated ones, or on both.

use super::parameters::TabuParameters;
use crate::moves::Aggregation;
use crate::problem::Model;
use crate::support::thread_pool::ThreadPool;

/// At least one of the two is present.
pub struct Resolutions {
    /// The customers as they are.
    pub exact: Option<Aggregation>,
    /// The customers in groups.
    pub aggregated: Option<Aggregation>,
}

impl Resolutions {
    /// None if the search was stopped first.
    pub fn new(
        model: &Model,
        parameters: &TabuParameters,
        pool: &ThreadPool,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let (mut exact, mut aggregated) = (None, None);
        if fits_delta_tables(model, parameters) {
            exact = Some(Aggregation::identity(model, pool, should_stop)?);
        }
        if let Some(count) = group_count(model, parameters) {
            aggregated = Some(Aggregation::new(model, count, pool, should_stop)?);
        }
        Some(Self { exact, aggregated })
    }
}

fn fits_delta_tables(model: &Model, parameters: &TabuParameters) -> bool {
    model.customers.is_none_or(|customers| {
        customers.by_member.is_some()
            && customers.members * model.site_count <= parameters.exact_cells
    })
}

/// The number of groups to aggregate the customers into, if the search should.
fn group_count(model: &Model, parameters: &TabuParameters) -> Option<usize> {
    let customers = model.customers?.members;
    let wanted = parameters.base_groups + 3 * model.p / 2;
    match fits_delta_tables(model, parameters) {
        true => (customers >= parameters.fewest_to_aggregate.max(3 * wanted)).then_some(wanted),
        // With no finer resolution to follow it, this one has to be finer itself.
        false => Some((2 * wanted).min(parameters.aggregated_cells / model.site_count)),
    }
}
