//! The flags and outputs of `biopm-run`.

use serde_json::json;

use crate::oracle;
use crate::sandbox::{SAMPLE, Sandbox};

#[test]
fn a_work_budget_gives_one_front_at_any_thread_count() {
    let sandbox = Sandbox::new();
    for algorithm in ["default", "bvns"] {
        for iterations in [3, 150] {
            let line =
                format!("run {SAMPLE} -p 12 --algorithm {algorithm} --iterations {iterations}");
            let fronts =
                [1, 2, 5].map(|threads| sandbox.succeeds(&format!("{line} --threads {threads}")));
            oracle::check(&sandbox, 12, &fronts[0]);
            assert!(fronts.iter().all(|front| *front == fronts[0]), "{line}");
        }
    }
}

#[test]
fn json_and_trace_describe_the_run() {
    let sandbox = Sandbox::new();
    let said = sandbox.exits(0, &format!(
        "run {SAMPLE} -q -p 5 -o f.csv -o f.JSON --trace t.csv --time-limit 2m --iterations 30 \
         --seed 9 --threads 2 --simd portable --algorithm bvns --alpha 0.25 --k-max 2 --constructions 7"
    ));
    assert_eq!(said, (String::new(), String::new()));
    let (csv, run) = (sandbox.read("f.csv"), sandbox.json("f.JSON"));
    let hypervolume = oracle::check(&sandbox, 5, &csv);
    let expected = json!({
        "format": 1, "p": 5, "objectives": ["f1", "f2"], "seed": 9, "threads": 2, "simd": "portable",
        "biopm": env!("CARGO_PKG_VERSION"), "algorithm": "bvns", "stopped_by": "iterations",
        "settings": {"alpha": 0.25, "k_max": 2, "constructions": 7, "restarts": null},
        "limits": {"seconds": 120, "iterations": 30},
        "reference": [0, 0], "hypervolume": hypervolume as u64,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&run[key], value, "{key}");
    }
    let as_row = |point: &serde_json::Value| {
        let sites: Vec<String> = serde_json::from_value(point["sites"].clone()).unwrap();
        format!("{},{},{}", point["f1"], point["f2"], sites.join("|"))
    };
    let rows: Vec<String> = run["front"]
        .as_array()
        .unwrap()
        .iter()
        .map(as_row)
        .collect();
    assert_eq!(rows, csv.lines().skip(1).collect::<Vec<_>>());

    let trace = sandbox.read("t.csv");
    assert!(trace.starts_with("seconds,hypervolume,points\n"));
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let trace: Vec<Vec<f64>> = trace.lines().skip(1).map(numbers).collect();
    assert!(trace.is_sorted_by(|a, b| a[0] <= b[0] && a[1] < b[1]));
    assert_eq!(trace.last().unwrap()[1..], [hypervolume, rows.len() as f64]);
}

#[test]
fn fronts_have_a_column_for_each_objective() {
    let sandbox = Sandbox::new();
    let solve =
        |list: &str| sandbox.succeeds(&format!("run v1.biopm --iterations 50 --objectives {list}"));
    assert_eq!(solve("f2"), "f2,sites\n18,\\=a|b\\|1\n");
    assert_eq!(solve("f2,f1"), solve("f1,f2"));
    sandbox.write("c.csv", ",a,b\nx,0.1,0.05\n");
    let line = "run --customer-matrix c.csv -p 1 --iterations 5";
    let front = sandbox.succeeds(&format!("{line} --objectives f1"));
    assert_eq!(front, "f1,sites\n0.10000000149011612,a\n");
    sandbox.fails(1, line, "f2");
}

#[test]
fn an_impossible_p_is_refused() {
    let sandbox = Sandbox::new();
    for p in [0, 1, 41] {
        sandbox.fails(1, &format!("run -q {SAMPLE} -p {p}"), &format!("p is {p}"));
    }
}

#[test]
fn bad_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    for (line, message) in [
        ("run", "Examples:"),
        ("run -p 2", "no input"),
        ("run --customer-matrix c.csv", "-p"),
        ("run v1.biopm --site-matrix s.csv", "cannot be used"),
        ("run v1.biopm -o front.txt", ".json"),
        ("run v1.biopm --time-limit soon", "50ms"),
        ("run v1.biopm --threads 0", "--threads"),
        ("run v1.biopm --objectives f9", "f1, f2"),
        ("run v1.biopm --alpha 0.5", "--alpha needs --algorithm bvns"),
        ("run v1.biopm --k-max 1", "--k-max needs"),
        ("run v1.biopm --constructions 1", "--constructions needs"),
        ("run v1.biopm --restarts 1", "--restarts needs"),
        ("run v1.biopm --algorithm bvns --alpha 2", "0 to 1"),
        ("run v1.biopm -o f.csv --trace ./f.csv", "named twice"),
        ("run v1.biopm --trace v1.biopm", "is an input"),
        ("run --customer-matrix c.csv -p 2 -o ./c.csv", "is an input"),
        ("compile --customer-matrix c.csv -o c.csv", "is an input"),
        ("compile --customer-matrix c.csv", "--output"),
        ("compile --check", "FILE"),
    ] {
        sandbox.fails(2, line, message);
    }
}

#[test]
fn unwritable_outputs_are_found_before_the_search() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("folder.csv")).unwrap();
    let long = format!("{}.csv", "x".repeat(300));
    for flag in ["-o", "--trace"] {
        for path in ["absent/f.csv", "folder.csv", "new.csv/", &long] {
            let (_, error) =
                sandbox.exits(1, &format!("run v1.biopm --iterations 1 {flag} {path}"));
            assert!(error.starts_with(&format!("error: {path}")), "{error}");
        }
    }
}
