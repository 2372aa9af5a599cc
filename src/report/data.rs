//! The data that the report embeds. `Embedded` in `page/data.js` describes the same fields.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::neighbours::worst_off;
use super::packing::{pack, pack_set};
use super::{dots, reach};
use crate::instance::Instance;
use crate::results::{Number, SavedFront};
use crate::support::thread_pool::ThreadPool;

/// `front` must have the instance's site numbers.
pub fn collect(front: &SavedFront, instance: &Instance, pool: &ThreadPool) -> Value {
    let mut used = vec![false; instance.site_count()];
    for &site in front.plans.iter().flat_map(|plan| &plan.sites) {
        used[site] = true;
    }
    let neighbours = worst_off(instance, &front.plans, &used, pool);
    let plans = front.plans.iter().zip(&neighbours).map(|(plan, near)| {
        // As JSON numbers the 32-bit distances would be widened, and gain meaningless digits.
        let distances = near.iter().map(|one| one.distance.to_string());
        json!({
            "values": plan.values.iter().copied().map(Number).collect::<Vec<_>>(),
            "sites": pack_set(&plan.sites),
            "near": pack(near.iter().flat_map(|one| [one.customer, one.site])),
            "distances": distances.collect::<Vec<_>>().join(" "),
        })
    });
    let listed: BTreeSet<_> = neighbours.iter().flatten().map(|n| n.customer).collect();
    let mut named = listed.clone();
    let reach = (front.run.radius)
        .and_then(|radius| reach::describe(instance, radius.0, &used, &mut named, pool));
    let listed = listed.into_iter().map(|customer| {
        let name = instance.customer_name(customer).filter(|n| !n.is_empty());
        let name = name.unwrap_or_else(|| instance.customer_id(customer));
        let weight = instance.weights().map_or(1.0, |weights| weights[customer]);
        (customer, (name, Number(weight)))
    });
    json!({
        "objectives": front.objectives.iter().map(|o| o.name()).collect::<Vec<_>>(),
        "run": with_exact_integers(json!(front.run)),
        "proof": front.proof().map(|proof| proof.to_string()),
        "notes": instance.notes(),
        "fingerprint": instance.fingerprint(),
        "geographic": instance.is_geographic(),
        "customerCount": instance.customer_count(),
        "totalWeight": instance.total_weight(),
        "weighted": instance.weights().is_some(),
        "customers": dots::describe(instance, &named),
        "listed": listed.collect::<BTreeMap<_, _>>(),
        "siteIds": front.site_ids,
        "siteNames": site_names(instance, &used),
        "sitePositions": instance.site_positions(),
        "reach": reach,
        "plans": plans.collect::<Vec<_>>(),
    })
}

/// JavaScript would round a long seed, so it goes as text.
fn with_exact_integers(value: Value) -> Value {
    match value {
        Value::Object(fields) => (fields.into_iter())
            .map(|(key, field)| match key.as_str() {
                // The radius is a float already, and the page needs it as a number.
                "radius" => (key, field),
                _ => (key, with_exact_integers(field)),
            })
            .collect(),
        _ if value.as_u64().is_some_and(|whole| whole > 1 << 53) => value.to_string().into(),
        _ => value,
    }
}

fn site_names(instance: &Instance, used: &[bool]) -> BTreeMap<usize, String> {
    let sites = (0..used.len()).filter(|&site| used[site]);
    let names = sites.filter_map(|site| Some((site, instance.site_name(site)?.into_owned())));
    names.filter(|(_, name)| !name.is_empty()).collect()
}
