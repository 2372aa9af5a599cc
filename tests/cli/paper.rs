//! The eight instances of the paper.

use std::{env, fs, path::PathBuf};

use crate::oracle;
use crate::sandbox::{SAMPLE, Sandbox};

#[test]
#[ignore = "needs the data folder named by BIOPM_DATA"]
fn every_front_recomputes_and_nears_the_best_known() {
    let folder = PathBuf::from(env::var_os("BIOPM_DATA").expect("BIOPM_DATA")).join("paper");
    let sandbox = Sandbox::new();
    for (graph, p) in [
        (17, 25),
        (20, 50),
        (22, 62),
        (28, 75),
        (33, 87),
        (36, 100),
        (39, 112),
        (40, 225),
    ] {
        for (name, kind) in [("c.csv", "customers"), ("s.csv", "sites")] {
            let source = folder.join(format!("pmed{graph}-p{p}.{kind}.csv"));
            sandbox.write(name, fs::read(source).unwrap());
        }
        sandbox.succeeds(&format!("compile {SAMPLE} -p {p} -o i.biopm"));
        let results = fs::read_to_string(folder.join("results.csv")).unwrap();
        let row = results
            .lines()
            .find(|row| row.starts_with(&format!("pmed{graph}-")))
            .unwrap();
        let best: f64 = row.split(',').nth(8).unwrap().parse().unwrap();
        for (flags, floor) in [
            ("--iterations 600", 0.9997),
            ("--iterations 40 --algorithm bvns --constructions 2", 0.85),
        ] {
            let front = sandbox.succeeds(&format!("run i.biopm {flags}"));
            let share = oracle::check(&sandbox, p, &front) / best;
            assert!(share >= floor, "pmed{graph} {flags}: {share}");
        }
    }
}
