//! The matrix kernels' throughput, beside that of a loop which only reads the same bytes.

#[expect(dead_code, reason = "this bench needs no instance")]
mod common;

use std::hint::black_box;

use biopm::Simd;
use biopm::unstable::{Band, Kernels, Matrix, Row, Weights};
use criterion::Throughput;

/// Searches for a byte that is not there, with the fastest such loop that we know of.
fn read_all(bytes: &[u8]) -> Option<usize> {
    memchr::memchr(0xFF, bytes)
}

fn main() {
    let mut criterion = common::criterion().sample_size(10);
    let kernels = Kernels::new(Simd::Auto).expect("there is always a back end");
    for (place, rows, columns) in [
        ("L1", 6, 1024),
        ("L2", 120, 1024),
        ("memory", 3000, 100_000),
    ] {
        let cells = Row::new(rows * columns, 1.0_f32);
        let matrix = Matrix::new(&cells, columns);
        let all: Vec<u32> = (0..rows as u32).collect();
        let band = |&member: &u32| Band {
            member,
            low: 0.5,
            high: 2.0,
            factor: 8.0,
        };
        let bands: Vec<Band> = all.iter().map(band).collect();
        let (start, mut nearest) = (Row::new(columns, 2.0), Row::new(columns, 0.0));
        let mut sums = Row::new(columns, 0);
        let mut group = criterion.benchmark_group(place);
        group.throughput(Throughput::BytesDecimal(size_of_val(&*cells) as u64));
        group.bench_function("read", |bencher| {
            bencher.iter(|| read_all(black_box(bytemuck::cast_slice(&cells))))
        });
        group.bench_function("sum", |bencher| {
            bencher.iter(|| kernels.total(black_box(&cells), Weights::Unit))
        });
        group.bench_function("minimum", |bencher| {
            bencher.iter(|| kernels.least(black_box(&mut nearest), &start, matrix, &all))
        });
        group.bench_function("table update", |bencher| {
            bencher.iter(|| kernels.add_bands(black_box(&mut sums), matrix, &bands))
        });
    }
    criterion.final_summary();
}
