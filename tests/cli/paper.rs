//! The eight instances of the paper.

use std::{env, fs, path::PathBuf};

use crate::oracle;
use crate::sandbox::{SAMPLE, Sandbox};

#[test]
#[ignore = "needs the data folder named by BIOPM_DATA"]
fn every_front_recomputes() {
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
        for algorithm in ["default", "bvns"] {
            let front = sandbox.succeeds(&format!(
                "run i.biopm --time-limit 0.3 --algorithm {algorithm}"
            ));
            oracle::check(&sandbox, p, &front);
        }
    }
}
