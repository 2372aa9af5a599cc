//! The time to price one swap: by recomputation, and from the caches on each back end.

use std::hint::black_box;

use biopm::unstable::{Kernels, Model, Random, Solution, evaluate};
use biopm::{Instance, Problem, Simd};
use criterion::{BenchmarkId, Criterion};

/// Customers and sites scattered over a square.
fn planar(n: usize, m: usize) -> Instance {
    let mut random = Random::new(1, 0);
    let places: Vec<[f64; 2]> = (0..n + m).map(|_| [random.unit(), random.unit()]).collect();
    let row = |a: &[f64; 2]| -> Vec<f32> {
        let distance = |b: &[f64; 2]| (1000.0 * (a[0] - b[0]).hypot(a[1] - b[1])) as f32;
        places[n..].iter().map(distance).collect()
    };
    let rows: Vec<Vec<f32>> = places.iter().map(row).collect();
    Instance::from_rows(&rows[..n], Some(&rows[n..])).expect("the distances are valid")
}

/// Every swap of the plan that opens the first `p` sites, over and over.
fn swaps(m: usize, p: usize) -> impl FnMut() -> (usize, usize) {
    let (mut slot, mut site) = (0, p);
    move || {
        site += 1;
        if site == m {
            (slot, site) = ((slot + 1) % p, p);
        }
        (slot, site)
    }
}

fn one_swap(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("one swap");
    for (n, m, p) in [(200, 200, 25), (450, 450, 112), (1500, 1000, 60)] {
        let instance = planar(n, m);
        let id = |method: &str| BenchmarkId::new(method, format!("{n}x{m}-p{p}"));
        let open: Vec<u32> = (0..p as u32).collect();
        for kernels in Kernels::available() {
            let model = Model::new(&instance, &Problem::new(p), kernels).expect("p fits");
            let mut next = swaps(m, p);
            if kernels.simd() == Simd::Scalar {
                let mut sites = open.clone();
                group.bench_function(id("recomputation"), |bencher| {
                    bencher.iter(|| {
                        let (slot, site) = next();
                        sites[slot] = site as u32;
                        black_box(evaluate(&model, &sites));
                        sites[slot] = open[slot];
                    });
                });
            }
            let mut solution = Solution::new(&model);
            solution.assign(&open);
            group.bench_function(id(kernels.simd().name()), |bencher| {
                bencher.iter(|| {
                    let (slot, site) = next();
                    solution.key_after(slot, site)
                });
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(std::time::Duration::from_millis(300))
        .measurement_time(std::time::Duration::from_secs(1))
        .configure_from_args();
    one_swap(&mut criterion);
    criterion.final_summary();
}
