//! A smaller problem in which neighbouring customers are merged into one.
//!
//! A group is as far from a site as its customers are on average. That is exact while they share
//! their nearest open site, so the error is of the second order in the groups' size.

use super::groups::group;
use crate::instance::Distances;
use crate::pareto::Objective;
use crate::problem::Model;
use crate::simd::{BLOCK, Matrix, Row, padded};

/// The number of a site, and the merged rows of it and the next few.
pub type Strip<'a> = (usize, &'a mut [f32]);

/// Calls a function on each strip, perhaps in parallel, or gives up and returns `false`.
pub type Spread<'a> = &'a dyn Fn(Vec<Strip>, &(dyn Fn(Strip) -> bool + Sync)) -> bool;

/// The groups' means of some function of distance, both ways round.
struct Means {
    by_site: Row<f32>,
    by_group: Row<f32>,
}

/// The merged customers' weights, and their distances and clearances where an objective needs them.
pub struct Aggregation {
    groups: usize,
    /// None if every group is one customer.
    weights: Option<Row<f64>>,
    distances: Option<Means>,
    clearances: Option<Means>,
}

impl Aggregation {
    /// Merges `model`'s customers into at most `count` groups.
    pub fn new(model: &Model, count: usize, spread: Spread) -> Option<Self> {
        let customers = model.customers?;
        let (group_of, groups) = group(&customers, model.weights, &model.candidates, count);
        let weight = |customer: usize| model.weights.map_or(1.0, |weights| weights[customer]);
        let mut weights = Row::new(groups, 0.0);
        for (customer, &group) in group_of.iter().enumerate() {
            weights[group as usize] += weight(customer);
        }
        let share = |(customer, &group): (usize, &u32)| {
            (
                group,
                (weight(customer) / weights[group as usize].max(f64::MIN_POSITIVE)) as f32,
            )
        };
        let shares: Vec<(u32, f32)> = group_of.iter().enumerate().map(share).collect();
        let mut sketch = Self::of_clearances(model, &shares, groups, spread)?;
        if model.objectives.contains(&Objective::F1) {
            sketch.distances = Some(means(
                model,
                &shares,
                groups,
                |distance| distance,
                customers.longest,
                spread,
            )?);
        }
        sketch.weights = Some(weights);
        Some(sketch)
    }

    /// Merges no one, and only adds what `f3` needs.
    pub fn unmerged(model: &Model, spread: Spread) -> Option<Self> {
        let members = model.customers.map_or(0, |customers| customers.members);
        let shares: Vec<(u32, f32)> = (0..members as u32)
            .map(|customer| (customer, 1.0))
            .collect();
        Self::of_clearances(model, &shares, members, spread)
    }

    fn of_clearances(
        model: &Model,
        shares: &[(u32, f32)],
        groups: usize,
        spread: Spread,
    ) -> Option<Self> {
        let clearance = |distance: f32| f32::from(distance > model.radius);
        let clearances = match model.objectives.contains(&Objective::F3) {
            true => Some(means(model, shares, groups, clearance, 1.0, spread)?),
            false => None,
        };
        Some(Self {
            groups,
            weights: None,
            distances: None,
            clearances,
        })
    }

    /// `exact` with the groups as its customers.
    pub fn model<'a>(&'a self, exact: &Model<'a>) -> Model<'a> {
        let view = |means: &'a Option<Means>, longest: f32| {
            means.as_ref().map(|means| Distances {
                members: self.groups,
                by_site: Matrix::new(&means.by_site, self.groups),
                by_member: Some(Matrix::new(&means.by_group, exact.site_count)),
                longest,
                whole: self.weights.is_none(),
            })
        };
        let longest = exact.customers.map_or(0.0, |customers| customers.longest);
        Model {
            weights: self.weights.as_deref().or(exact.weights),
            customers: view(&self.distances, longest).or(exact.customers),
            clearances: view(&self.clearances, 1.0),
            ..exact.clone()
        }
    }
}

/// `shares` holds each customer's group, and its share of that group's weight.
fn means(
    model: &Model,
    shares: &[(u32, f32)],
    groups: usize,
    value: impl Fn(f32) -> f32 + Sync,
    largest: f32,
    spread: Spread,
) -> Option<Means> {
    let (source, stride) = (model.customers?.by_site, padded(groups));
    let mut by_site = Row::new(model.site_count * stride, 0.0);
    let merge = |(first, strip): Strip| {
        for (site, means) in (first..).zip(strip.chunks_mut(stride)) {
            for (&distance, &(group, share)) in source.row(site).iter().zip(shares) {
                means[group as usize] += share * value(distance);
            }
            // Rounding may overshoot, and damage may not be a number.
            means.iter_mut().for_each(|mean| *mean = mean.min(largest));
        }
        true
    };
    let strips = (0..).step_by(BLOCK).zip(by_site.chunks_mut(BLOCK * stride));
    spread(strips.collect(), &merge).then_some(())?;
    let by_group = Matrix::new(&by_site, groups).transposed(model.site_count, groups);
    Some(Means { by_site, by_group })
}
