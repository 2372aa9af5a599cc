//! From distances in memory to a front, with an observer that cancels the search.
//!
//!     cargo run --example arrays_to_front

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use biopm::{Instance, Options, Problem, Progress, solve_observed};

/// The search is cancelled once the front offers this many plans.
const ENOUGH: usize = 12;

/// Places on a sunflower's spiral, which covers a disc evenly.
fn spiral(count: usize, radius: f32) -> Vec<[f32; 2]> {
    let place = |index: usize| {
        let (sin, cos) = (2.4 * index as f32).sin_cos();
        let distance = radius * (index as f32 / count as f32).sqrt();
        [distance * cos, distance * sin]
    };
    (0..count).map(place).collect()
}

/// A row for each of `from`, and a column for each of `to`.
fn distances(from: &[[f32; 2]], to: &[[f32; 2]]) -> Vec<Vec<f32>> {
    let row = |[x, y]: &[f32; 2]| to.iter().map(|[u, v]| (x - u).hypot(y - v)).collect();
    from.iter().map(row).collect()
}

fn main() -> biopm::Result<()> {
    let (customers, sites) = (spiral(300, 80.0), spiral(200, 100.0));
    let between_sites = distances(&sites, &sites);
    let instance = Instance::from_rows(&distances(&customers, &sites), Some(&between_sites))?;

    // Any thread may raise this flag. The search then returns the front that it has so far.
    let cancel = Arc::new(AtomicBool::new(false));
    let mut options = Options::default();
    options.cancel = Some(Arc::clone(&cancel));
    let observer = |progress: &Progress| {
        println!("{:.1?}: {} plans", progress.elapsed, progress.points);
        if progress.points >= ENOUGH {
            cancel.store(true, Ordering::Relaxed);
        }
    };
    let outcome = solve_observed(&instance, &Problem::new(6), &options, &observer)?;

    println!("stopped: {}", outcome.stopped_by.name());
    for point in outcome.front.points() {
        println!(
            "f1, f2 = {:.1?} with sites {:?}",
            point.values(),
            point.sites()
        );
    }
    Ok(())
}
