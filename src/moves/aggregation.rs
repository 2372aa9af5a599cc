//! A smaller problem in which neighbouring customers are merged into one.
//!
//! A group is as far from a site as its customers are on average. That is exact while they share
//! their nearest open site, so the error is of the second order in the groups' size.

use super::groups::group;
use crate::instance::Distances;
use crate::pareto::Objective;
use crate::problem::Model;
use crate::simd::{BLOCK, Matrix, Row, padded};
use crate::support::thread_pool::ThreadPool;

type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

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
    /// Merges `model`'s customers into at most `count` groups. None if it was stopped first.
    pub fn new(
        model: &Model,
        count: usize,
        pool: &ThreadPool,
        should_stop: ShouldStop,
    ) -> Option<Self> {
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
        let mut aggregation = Self::of_clearances(model, &shares, groups, pool, should_stop)?;
        if model.objectives.contains(&Objective::F1) {
            aggregation.distances = Some(means(
                model,
                &shares,
                groups,
                |distance| distance,
                customers.longest,
                pool,
                should_stop,
            )?);
        }
        aggregation.weights = Some(weights);
        Some(aggregation)
    }

    /// Keeps every customer by itself, and only adds what `f3` needs.
    pub fn identity(model: &Model, pool: &ThreadPool, should_stop: ShouldStop) -> Option<Self> {
        let members = model.customers.map_or(0, |customers| customers.members);
        let shares: Vec<(u32, f32)> = (0..members as u32)
            .map(|customer| (customer, 1.0))
            .collect();
        Self::of_clearances(model, &shares, members, pool, should_stop)
    }

    fn of_clearances(
        model: &Model,
        shares: &[(u32, f32)],
        groups: usize,
        pool: &ThreadPool,
        should_stop: ShouldStop,
    ) -> Option<Self> {
        let clearance = |distance: f32| f32::from(distance > model.radius);
        let clearances = match model.objectives.contains(&Objective::F3) {
            true => Some(means(
                model,
                shares,
                groups,
                clearance,
                1.0,
                pool,
                should_stop,
            )?),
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
    pool: &ThreadPool,
    should_stop: ShouldStop,
) -> Option<Means> {
    let (source, stride) = (model.customers?.by_site, padded(groups));
    let mut by_site = Row::new(model.site_count * stride, 0.0);
    let merge = |(first, strip): (usize, &mut [f32])| {
        for (site, means) in (first..).zip(strip.chunks_mut(stride)) {
            for (&distance, &(group, share)) in source.row(site).iter().zip(shares) {
                means[group as usize] += share * value(distance);
            }
            // A rounded mean can exceed the largest distance, and a damaged matrix can hold NaN.
            means.iter_mut().for_each(|mean| *mean = mean.min(largest));
        }
        !should_stop()
    };
    let strips = (0..).step_by(BLOCK).zip(by_site.chunks_mut(BLOCK * stride));
    pool.for_each(strips.collect(), merge).then_some(())?;
    let by_group = Matrix::new(&by_site, groups).transposed(model.site_count, groups);
    Some(Means { by_site, by_group })
}
