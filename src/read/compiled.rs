//! A compiled instance as input.

use std::borrow::Cow;
use std::path::Path;

use crate::instance::{Cells, Distances, InstanceBuilder, Places, SiteRows};
use crate::{Instance, Result};

/// Up to this size, checking every byte costs less than anyone notices.
const FULLY_VERIFIED_BYTES: u64 = 64 << 20;

/// Opens a file for solving, and verifies as much of it as is quick.
pub fn open(path: &Path) -> Result<Instance> {
    let instance = Instance::open(path)?;
    match instance.file_length() <= FULLY_VERIFIED_BYTES {
        true => instance.verify()?,
        false => instance.verify_labels()?,
    }
    Ok(instance)
}

/// The builder that compiles to `instance` again.
pub fn builder(instance: &Instance) -> InstanceBuilder<'_> {
    let (customers, sites) = (instance.customer_count(), instance.site_count());
    InstanceBuilder {
        customers: Places {
            ids: (0..customers)
                .map(|at| instance.customer_id(at).into())
                .collect(),
            names: (0..customers)
                .map(|at| instance.customer_name(at).map(Cow::into_owned))
                .collect(),
            positions: instance.customer_positions().map(<[_]>::to_vec),
        },
        sites: Places {
            ids: (0..sites).map(|at| instance.site_id(at).into()).collect(),
            names: (0..sites)
                .map(|at| instance.site_name(at).map(Cow::into_owned))
                .collect(),
            positions: instance.site_positions().map(<[_]>::to_vec),
        },
        weights: instance
            .weights()
            .map(|weights| weights[..customers].to_vec()),
        geographic: instance.is_geographic(),
        default_p: instance.default_p(),
        notes: instance.notes(),
        customer_distances: site_rows(instance.customer_distances()),
        site_distances: instance.site_distances().map(site_rows),
    }
}

fn site_rows(distances: Distances<'_>) -> Box<dyn SiteRows + '_> {
    Box::new(Cells {
        columns: distances.members,
        distance: move |site: usize, member: usize| distances.by_site.row(site)[member],
    })
}
