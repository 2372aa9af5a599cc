//! The data that the report embeds. `Embedded` in `page/data.js` describes the same fields.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, json};

use super::neighbours::worst_off;
use super::packing::{pack, pack_set};
use super::reach;
use crate::instance::Instance;
use crate::results::{Number, SavedFront};
use crate::support::thread_pool::ThreadPool;

/// The steps along each side of the grid on which customers are drawn.
const GRID: f64 = ((1 << 25) - 1) as f64;
/// The steps from no weight to the heaviest customer's radius.
const SIZES: f64 = 1023.0;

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
    let listed: HashSet<_> = neighbours.iter().flatten().map(|n| n.customer).collect();
    let listed = listed.into_iter().map(|customer| {
        let name = instance.customer_name(customer).filter(|n| !n.is_empty());
        let name = name.unwrap_or_else(|| instance.customer_id(customer));
        let weight = instance.weights().map_or(1.0, |weights| weights[customer]);
        (customer, (name, Number(weight)))
    });
    json!({
        "objectives": front.objectives.iter().map(|o| o.name()).collect::<Vec<_>>(),
        "run": with_exact_integers(json!(front.run)),
        "notes": instance.notes(),
        "fingerprint": instance.fingerprint(),
        "geographic": instance.is_geographic(),
        "customerCount": instance.customer_count(),
        "totalWeight": instance.total_weight(),
        "weighted": instance.weights().is_some(),
        "customers": customer_dots(instance),
        "listed": listed.collect::<BTreeMap<_, _>>(),
        "siteIds": front.site_ids,
        "siteNames": site_names(instance, &used),
        "sitePositions": instance.site_positions(),
        "reach": front.run.radius.and_then(|radius| reach::describe(instance, radius.0, &used, pool)),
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

/// The customers as dots. They are only drawn, so rounding positions and sizes saves space unseen.
fn customer_dots(instance: &Instance) -> Option<Value> {
    let positions = instance.customer_positions()?;
    let along = |axis: usize| positions.iter().map(move |position| position[axis]);
    let origin = [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min));
    let step = [0, 1].map(|axis| (along(axis).fold(origin[axis], f64::max) - origin[axis]) / GRID);
    let weights = instance.weights();
    let heaviest = weights.map_or(1.0, |all| all.iter().copied().fold(0.0, f64::max));
    let dots = positions.iter().enumerate().flat_map(|(customer, place)| {
        // If all customers share a coordinate, this is 0 / 0, which the cast turns into 0.
        let [x, y] = [0, 1].map(|axis| (place[axis] - origin[axis]) / step[axis]);
        let size = weights.map_or(0.0, |all| (all[customer] / heaviest).sqrt() * SIZES);
        [x, y, size].map(|value| value.round() as usize)
    });
    Some(json!({ "origin": origin, "step": step, "sizes": SIZES, "dots": pack(dots) }))
}
