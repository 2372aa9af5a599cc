//! Instances from distances in memory.

use super::builder::InstanceBuilder;
use super::view::Instance;
use crate::Result;
use crate::support::thread_pool::ThreadPool;

impl Instance {
    /// Builds an instance from one row of distances to the sites for each customer, and a symmetric
    /// matrix of the distances between sites. Without the latter, there is no `f2`.
    ///
    /// Customers and sites get the ids `1`, `2`, …
    pub fn from_rows(customers: &[Vec<f32>], sites: Option<&[Vec<f32>]>) -> Result<Self> {
        InstanceBuilder::from_rows(customers, sites)?.build(&ThreadPool::serial())
    }

    /// As [`from_rows`](Self::from_rows), with a weight for each customer.
    pub fn from_weighted_rows(
        customers: &[Vec<f32>],
        sites: Option<&[Vec<f32>]>,
        weights: &[f64],
    ) -> Result<Self> {
        let mut builder = InstanceBuilder::from_rows(customers, sites)?;
        builder.weights = Some(weights.to_vec());
        builder.build(&ThreadPool::serial())
    }
}
