//! Which sites are open already, and which others may open.

use super::statement::Problem;
use crate::instance::Instance;
use crate::simd::Kernels;
use crate::support::thread_pool::ThreadPool;
use crate::{Error, Result};

/// The sites that every plan has, and those that the search may add. Both are in ascending order.
pub fn fixed_and_candidates(
    instance: &Instance,
    problem: &Problem,
    kernels: Kernels,
) -> Result<(Vec<u32>, Vec<u32>)> {
    let (count, p) = (instance.site_count(), problem.p);
    if let Some(site) = problem
        .open
        .iter()
        .chain(&problem.excluded)
        .find(|&&site| site >= count)
    {
        return Err(Error::invalid(format!(
            "there is no site {site}; sites are numbered from 0 to {}",
            count - 1
        )));
    }
    let marks = |sites: &[usize]| {
        let mut marks = vec![false; count];
        sites.iter().for_each(|&site| marks[site] = true);
        marks
    };
    let (is_open, is_excluded) = (marks(&problem.open), marks(&problem.excluded));
    if let Some(site) = (0..count).find(|&site| is_open[site] && is_excluded[site]) {
        let id = instance.site_id(site);
        return Err(Error::invalid(format!(
            "site {id:?} is both open and excluded; take it off one list"
        )));
    }
    let fixed: Vec<u32> = (0..count as u32)
        .filter(|&site| is_open[site as usize])
        .collect();
    if fixed.len() > p {
        let open = fixed.len();
        return Err(Error::invalid(format!(
            "{open} sites are open already, p is {p}; they count within p, so choose p of {open} or more"
        )));
    }
    let least = stored(problem.min_distance, "the minimum distance")?;
    let is_too_near = |site: usize| {
        least.is_some_and(|least| has_customer_nearer(instance, kernels, site, least))
    };
    let is_free = |&site: &usize| !is_open[site] && !is_excluded[site] && !is_too_near(site);
    let candidates: Vec<u32> = (0..count).filter(is_free).map(|site| site as u32).collect();
    let remaining = fixed.len() + candidates.len();
    if remaining < p {
        let excluded = is_excluded.iter().filter(|&&is| is).count();
        let too_near = count - remaining - excluded;
        let remain = if remaining == 1 {
            "site remains"
        } else {
            "sites remain"
        };
        return Err(Error::invalid(format!(
            "only {remaining} {remain}, p is {p} ({excluded} excluded, {too_near} too near a customer); \
             lower p, or rule out fewer sites"
        )));
    }
    Ok((fixed, candidates))
}

fn has_customer_nearer(instance: &Instance, kernels: Kernels, site: usize, least: f32) -> bool {
    let mut found = false;
    if let Some((tree, geometry)) = instance
        .customer_tree(&ThreadPool::serial())
        .zip(instance.geometry())
    {
        tree.visit_within(
            kernels,
            geometry.sites.get(site),
            least.next_down(),
            |_, _| {
                found = true;
                f32::NEG_INFINITY
            },
        );
    } else if let Some(matrix) = instance.customer_distances().by_site() {
        // A whole chunk at a time, which vectorises.
        let has_nearer = |chunk: &[f32]| chunk.iter().fold(false, |any, &d| any | (d < least));
        found = matrix.row(site)[..instance.customer_count()]
            .chunks(256)
            .any(has_nearer);
    }
    found
}

/// A distance rounded as the stored ones were, so that a customer exactly at it stays exactly at it.
pub fn stored(distance: Option<f64>, name: &str) -> Result<Option<f32>> {
    match distance {
        Some(distance) if !(0.0..f64::INFINITY).contains(&distance) => Err(Error::invalid(
            format!("{name} is {distance}; give a finite distance of 0 or more"),
        )),
        _ => Ok(distance.map(|distance| distance as f32)),
    }
}
