//! The time to price one swap, by recomputation and from the caches, and to find the best of all.

mod common;

use std::hint::black_box;

use biopm::unstable::{Bias, Kernels, Model, Neighbourhood, Scanner, Solution, evaluate};
use biopm::{Problem, Simd};
use criterion::{BenchmarkId, Criterion};

const SHAPES: [(usize, usize, usize); 3] = [(200, 200, 25), (450, 450, 112), (1500, 1000, 60)];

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
    for (n, m, p) in SHAPES {
        let instance = common::planar(n, m);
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
                    solution.vector_after(slot, site)
                });
            });
        }
    }
}

/// Making a swap, and then finding the best of all p·(m − p) from the tables.
fn whole_neighbourhood(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("best swap");
    for (n, m, p) in SHAPES {
        let instance = common::planar(n, m);
        let kernels = Kernels::new(Simd::Auto).expect("there is always a back end");
        let model = Model::new(&instance, &Problem::new(p), kernels).expect("p fits");
        let (mut state, mut scanner) = (Neighbourhood::new(&model), Scanner::new(&model));
        state.assign(&model.candidates[..p]);
        let mut bias = Bias::new(&model);
        bias.slots[..p].fill(0.0);
        bias.sites[p..m].fill(0.0);
        // The open sites are a window that slides around the list.
        let mut step = 0;
        group.bench_function(format!("{n}x{m}-p{p}"), |bencher| {
            bencher.iter(|| {
                let (leaving, entering) = (step % m, (step + p) % m);
                state.swap(step % p, entering);
                bias.sites.swap(leaving, entering);
                step += 1;
                let mut best = f32::NEG_INFINITY;
                scanner.scan(&mut state, &[1.0, 1.0, 0.0], &bias, |_, swap| {
                    best = best.max(swap.score);
                    best
                });
                best
            });
        });
    }
}

fn main() {
    let mut criterion = common::criterion();
    one_swap(&mut criterion);
    whole_neighbourhood(&mut criterion);
    criterion.final_summary();
}
