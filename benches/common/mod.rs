//! What the criterion benches share.

use std::time::Duration;

use biopm::Instance;
use biopm::unstable::Random;
use criterion::Criterion;

/// Customers and sites scattered over a square.
pub fn planar(n: usize, m: usize) -> Instance {
    let mut random = Random::new(1, 0);
    let places: Vec<[f64; 2]> = (0..n + m).map(|_| [random.unit(), random.unit()]).collect();
    let row = |a: &[f64; 2]| -> Vec<f32> {
        let distance = |b: &[f64; 2]| (1000.0 * (a[0] - b[0]).hypot(a[1] - b[1])) as f32;
        places[n..].iter().map(distance).collect()
    };
    let rows: Vec<Vec<f32>> = places.iter().map(row).collect();
    Instance::from_rows(&rows[..n], Some(&rows[n..])).expect("the distances are valid")
}

/// Short measurements, as the command line configures them.
pub fn criterion() -> Criterion {
    Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args()
}
