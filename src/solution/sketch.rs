//! A smaller problem in which neighbouring customers are merged into one.
//!
//! A group is as far from a site as its customers are on average. That is exact while they share
//! their nearest open site, so the error is of the second order in the groups' size.

use super::groups::group;
use super::problem::Model;
use crate::instance::Distances;
use crate::kernel::{BLOCK, Matrix, Row, padded};

/// The number of a site, and the merged rows of it and the next few.
pub type Strip<'a> = (usize, &'a mut [f32]);

/// The merged customers' distances and weights.
pub struct Sketch {
    groups: usize,
    by_site: Row<f32>,
    by_group: Row<f32>,
    weights: Row<f64>,
}

impl Sketch {
    /// Merges `model`'s customers into at most `count` groups. `spread` calls a function on each
    /// strip, perhaps in parallel, or gives up and returns `false`.
    pub fn new(
        model: &Model,
        count: usize,
        spread: impl Fn(Vec<Strip>, &(dyn Fn(Strip) -> bool + Sync)) -> bool,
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
        let stride = padded(groups);
        let mut by_site = Row::new(model.site_count * stride, 0.0);
        let merge = |(first, strip): Strip| {
            for (site, means) in (first..).zip(strip.chunks_mut(stride)) {
                for (&distance, &(group, share)) in customers.by_site.row(site).iter().zip(&shares)
                {
                    means[group as usize] += share * distance;
                }
                // Rounding may overshoot, and damage may not be a number.
                means
                    .iter_mut()
                    .for_each(|mean| *mean = mean.min(customers.longest));
            }
            true
        };
        let strips = (0..).step_by(BLOCK).zip(by_site.chunks_mut(BLOCK * stride));
        spread(strips.collect(), &merge).then_some(())?;
        let by_group = Matrix::new(&by_site, groups).transposed(model.site_count, groups);
        Some(Self {
            groups,
            by_site,
            by_group,
            weights,
        })
    }

    /// `exact` with the groups as its customers.
    pub fn model<'a>(&'a self, exact: &Model<'a>) -> Model<'a> {
        let merged = |customers: Distances| Distances {
            members: self.groups,
            by_site: Matrix::new(&self.by_site, self.groups),
            by_member: Some(Matrix::new(&self.by_group, exact.site_count)),
            longest: customers.longest,
            whole: false,
        };
        Model {
            weights: Some(&self.weights),
            customers: exact.customers.map(merged),
            ..exact.clone()
        }
    }
}
