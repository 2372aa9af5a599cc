//! Distances that are computed from coordinates.

use std::fs;

use crate::sandbox::{SAMPLE, Sandbox, project_file};

const TABLES: &str = "--customers homes.csv --weight people --sites plots.csv";

fn with_fixtures() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["homes.csv", "plots.csv", "v2.biopm", "stored.front.json"] {
        sandbox.write(
            name,
            fs::read(project_file("tests/fixtures").join(name)).unwrap(),
        );
    }
    sandbox
}

#[test]
fn version_2_opens_and_is_still_what_is_written() {
    let sandbox = with_fixtures();
    let description = sandbox.succeeds("compile --check v2.biopm");
    for line in [
        "customers: 4",
        "sites: 5",
        "default p: 2",
        "distances: computed",
        "total weight: 61.5",
    ] {
        assert!(description.lines().any(|found| found == line), "{line}");
    }
    // These two sites lie a degree apart on the equator, either side of the date line.
    let values: serde_json::Value = sandbox
        .succeeds("front eval v2.biopm --open west,east")
        .parse()
        .unwrap();
    assert_eq!(
        values["f2"],
        2.0 * f64::from(6371.0088_f64.to_radians() as f32)
    );
    sandbox.succeeds(&format!(
        "compile {TABLES} -p 2 --distances computed -o new.biopm"
    ));
    sandbox.succeeds("compile v2.biopm -o copy.biopm");
    let bytes = |name| fs::read(sandbox.path(name)).unwrap();
    assert!(
        bytes("copy.biopm") == bytes("v2.biopm")
            && bytes("new.biopm").len() == bytes("v2.biopm").len()
    );
    for at in (0..bytes("v2.biopm").len()).step_by(61) {
        let mut damaged = bytes("v2.biopm");
        damaged[at] ^= 4;
        sandbox.write("bad.biopm", damaged);
        sandbox.fails(1, "run bad.biopm --iterations 1", "bad.biopm");
    }
}

/// `stored.front.json` was written by the release that knew only stored distances.
#[test]
fn stored_and_computed_instances_accept_each_others_fronts() {
    let sandbox = with_fixtures();
    sandbox.succeeds(
        "run v2.biopm --resume stored.front.json --iterations 5 -o computed.json -o r.html",
    );
    assert_eq!(
        sandbox.json("computed.json")["front"],
        sandbox.json("stored.front.json")["front"]
    );
    for input in ["v2.biopm", "v2.biopm --distances stored", TABLES] {
        for front in ["computed.json", "stored.front.json"] {
            sandbox.succeeds(&format!("front check {input} --front {front}"));
        }
    }
    let (_, messages) = sandbox.exits(0, "front merge computed.json stored.front.json");
    assert!(messages.contains("stored or computed"), "{messages}");
    let unweighted = "--customers homes.csv --sites plots.csv --distances computed";
    sandbox.fails(
        1,
        &format!("front check {unweighted} --front computed.json"),
        "another instance",
    );
    sandbox.fails(
        1,
        &format!("front check {unweighted} --front stored.front.json"),
        "its sites give",
    );
}

#[test]
fn the_choice_is_told_and_an_impossible_one_refused() {
    let sandbox = with_fixtures();
    let large = "--synthetic clustered --n-customers 9000 --n-sites 700";
    for (input, note) in [
        (TABLES, "distances are stored"),
        (large, "distances are computed"),
    ] {
        let (_, messages) = sandbox.exits(0, &format!("compile {input} -o i.biopm"));
        assert!(messages.contains(note), "{messages}");
    }
    for input in [
        SAMPLE,
        "v1.biopm",
        "--synthetic graph --n-customers 9 --n-sites 9",
    ] {
        sandbox.fails(
            1,
            &format!("compile {input} --distances computed -o i.biopm"),
            "leave out --distances computed",
        );
    }
    sandbox.fails(
        1,
        "compile --synthetic uniform --n-customers 200000000 --n-sites 9 -o i.biopm",
        "would need 9.6 GB",
    );
}

#[test]
fn a_run_that_could_not_search_says_so_and_still_spans_the_front() {
    let sandbox = Sandbox::new();
    let run = "run --synthetic clustered --n-customers 9000 --n-sites 700 -p 12 -o f.json";
    let mut best = Vec::new();
    for (limit, warns) in [("--time-limit 1e-9", true), ("--iterations 30", false)] {
        let (_, messages) = sandbox.exits(0, &format!("{run} {limit}"));
        assert_eq!(
            messages.contains("stopped before it had searched"),
            warns,
            "{messages}"
        );
        let front = sandbox.json("f.json")["front"].as_array().unwrap().clone();
        best.push(
            [&front[front.len() - 1]["f1"], &front[0]["f2"]].map(|value| value.as_f64().unwrap()),
        );
    }
    assert!(
        best[0][0] > 0.9 * best[1][0] && best[0][1] > 0.8 * best[1][1],
        "{best:?}"
    );
}

#[test]
fn the_report_is_the_same_from_the_index_as_from_the_matrix() {
    let sandbox = Sandbox::new();
    let input = "--synthetic clustered --n-customers 3000 --n-sites 90";
    sandbox.succeeds(&format!("run {input} -p 6 --iterations 9 -o f.csv"));
    let plans = |mode: &str| {
        sandbox.succeeds(&format!(
            "front report {input} --distances {mode} --front f.csv -o r.html"
        ));
        let page = sandbox.read("r.html");
        let line = page
            .lines()
            .find(|line| line.contains(r#"id="data""#))
            .unwrap();
        let data = &line[line.find('{').unwrap()..=line.rfind('}').unwrap()];
        data.parse::<serde_json::Value>().unwrap()["plans"].take()
    };
    let stored = plans("stored");
    assert!(
        stored[0]["distances"].as_str().unwrap().split(' ').count() == 10
            && stored == plans("computed")
    );
}
