//! Proofs, and what becomes of their claims.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::sandbox::{SAMPLE, Sandbox};

#[test]
fn the_summary_and_the_front_say_what_is_proved() {
    let sandbox = Sandbox::new();
    for (flags, words, gap, reason) in [
        ("--prove", "\nproved optimal", json!(0), "proved"),
        ("", "\nproved optimal", json!(0), "proved"),
        (
            "--prove --gap 0.05",
            "\nproved within 5% of optimal",
            json!(0.05),
            "proved",
        ),
        ("--iterations 9", "\nnot proved", json!(null), "iterations"),
    ] {
        let (_, messages) = sandbox.exits(0, &format!("run {SAMPLE} -p 4 {flags} -o f.json"));
        let front = sandbox.json("f.json");
        assert!(
            messages.contains(words) && front.get("proof").is_some(),
            "{messages}"
        );
        assert_eq!(
            (&front["proof"]["gap"], &front["stopped_by"]),
            (&gap, &json!(reason))
        );
    }
    sandbox.fails(2, &format!("run {SAMPLE} -p 4 --gap 0.1"), "--prove");
    sandbox.fails(
        2,
        &format!("run {SAMPLE} -p 4 --prove --gap 5%"),
        "such as 0.05",
    );
}

#[test]
fn no_claim_outlives_the_front_that_it_was_made_of() {
    let sandbox = Sandbox::new();
    let gap = |command: &str| {
        sandbox.succeeds(&format!("{command} -o out.json"));
        sandbox.json("out.json")["proof"]["gap"].as_f64()
    };
    sandbox.succeeds(&format!(
        "run {SAMPLE} -p 4 --prove -o proved.json -o proved.csv"
    ));
    sandbox.succeeds(&format!("run {SAMPLE} -p 4 --iterations 1 -o rough.json"));
    assert!(gap(&format!("run {SAMPLE} -p 4 --prove --max-points 3")).unwrap() > 0.001);
    assert_eq!(gap("front merge rough.json proved.json"), Some(0.0));
    assert_eq!(gap("front merge proved.json proved.csv"), None);
    assert_eq!(
        gap(&format!(
            "run {SAMPLE} -p 4 --iterations 1 --resume proved.json"
        )),
        None
    );

    let mut edited = sandbox.json("proved.json");
    edited["front"].as_array_mut().unwrap().remove(1);
    sandbox.write("shortened.json", edited.to_string());
    assert_eq!(gap("front merge shortened.json"), None);
    let mut edited = sandbox.json("rough.json");
    edited["front"] = json!([{"f1": 1e9, "f2": 1, "sites": ["a", "b", "c", "d"]}]);
    sandbox.write("impossible.json", edited.to_string());
    assert_eq!(gap("front merge proved.json impossible.json"), None);

    for (front, claim) in [
        ("proved.json", r#""proof":"proved optimal""#),
        ("shortened.json", r#""proof":null"#),
    ] {
        sandbox.succeeds(&format!("front report {SAMPLE} --front {front} -o r.html"));
        assert!(sandbox.read("r.html").contains(claim));
    }
}

#[cfg(unix)]
#[test]
fn a_hopeless_proof_says_so_and_keeps_its_gap_when_interrupted() {
    let sandbox = Sandbox::new();
    let run = "run --synthetic graph --n-customers 150 --n-sites 150 -p 25 --prove -q -o f.json";
    let mut child = sandbox.command(run).stderr(Stdio::piped()).spawn().unwrap();
    let warning = BufReader::new(child.stderr.as_mut().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    assert!(
        warning.contains("not expected to finish") && warning.contains("--gap"),
        "{warning}"
    );
    crate::survival::signal(&child, "-INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let front = sandbox.json("f.json");
    assert!(front["proof"]["gap"].as_f64().unwrap() > 0.0 && front["stopped_by"] == "interrupted");
}
