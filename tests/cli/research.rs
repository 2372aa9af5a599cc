//! The research formats, from the command line.

use std::path::PathBuf;

use crate::sandbox::Sandbox;

#[test]
fn a_graph_is_split_and_a_table_says_what_f2_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("ring", "4 4 2\n1 2 5\n2 3 7\n3 4 1\n4 1 9\n");
    // Customers 1 and 3 are 5 and 1 from the sites 2 and 4, which are 8 apart.
    assert_eq!(
        sandbox.succeeds("run ring --split alternate"),
        "f1,f2,sites\n6,16,2|4\n"
    );
    sandbox.write("table", "type=table\nn=2\nm=2\np=2\ntable={{1,2},{3,4}}\n");
    sandbox.fails(1, "run table", "distances between sites");
}

#[test]
#[ignore = "needs the data folder named by BIOPM_DATA"]
fn every_sample_solves_and_recomputes() {
    let data = PathBuf::from(std::env::var_os("BIOPM_DATA").expect("BIOPM_DATA is set"));
    let sandbox = Sandbox::new();
    for folder in ["formats/opm", "formats/orlib", "formats/tsplib"] {
        for entry in std::fs::read_dir(data.join(folder)).unwrap() {
            let path = entry.unwrap().path();
            sandbox.write("sample", std::fs::read(&path).unwrap());
            let split = if path.ends_with("usa13509.tsp") {
                "--split alternate"
            } else {
                ""
            };
            sandbox.succeeds(&format!("compile sample {split} -p 2 -o i.biopm"));
            sandbox.succeeds("run i.biopm --objectives f1 --iterations 3 -o f.json");
            assert!(
                sandbox
                    .succeeds("front check i.biopm --front f.json")
                    .contains("1 point, all correct")
            );
        }
    }
}
