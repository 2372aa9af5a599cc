//! The flags for real siting questions.

use serde_json::json;

use crate::sandbox::{SAMPLE, Sandbox};

#[test]
fn listed_sites_are_kept_or_left_out_and_recorded() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.csv",
        ",north,\"York, PA\",York,-1,far\nA,1,5,9,4,20\nB,8,3,2,6,30\n",
    );
    sandbox.write("ids.txt", "\u{feff}id\r\n\r\n York, PA ,\\-1\r\n");
    let run = "run --customer-matrix m.csv --objectives f1,f3 --radius 3 --iterations 20";
    let front = sandbox.succeeds(&format!("{run} -p 3 --open @ids.txt --exclude far,north"));
    assert_eq!(front, "f1,f3,sites\n6,1,\"York, PA|York|-1\"\n");

    sandbox.succeeds(&format!(
        "{run} -p 2 --open north --min-distance 4 --exclude -1 -o f.json"
    ));
    let record = sandbox.json("f.json");
    assert_eq!(
        record["front"],
        json!([{"f1": 9, "f3": 1, "sites": ["north", "far"]}])
    );
    assert_eq!(
        (&record["open"], &record["radius"]),
        (&json!(["north"]), &json!(3))
    );
    assert_eq!(
        (&record["reference"], &record["hypervolume"]),
        (&json!([0, 2]), &json!(9))
    );

    sandbox.fails(
        1,
        &format!("{run} -p 2 --open Nroth"),
        "\"Nroth\"; did you mean \"north\"",
    );
    sandbox.fails(
        1,
        &format!("{run} -p 3 --min-distance 4"),
        "only 2 sites remain, p is 3",
    );
    sandbox.fails(
        2,
        "run --customer-matrix m.csv -p 2 --objectives f3",
        "--radius",
    );
}

#[test]
fn a_thinned_front_is_a_part_of_the_whole_with_both_ends() {
    let sandbox = Sandbox::new();
    let run = format!("run {SAMPLE} -p 6 --iterations 60");
    let (whole, few) = (
        sandbox.succeeds(&run),
        sandbox.succeeds(&format!("{run} --max-points 4")),
    );
    let (whole, few): (Vec<&str>, Vec<&str>) = (whole.lines().collect(), few.lines().collect());
    assert!(whole.len() > 10 && few.len() == 5 && few.iter().all(|line| whole.contains(line)));
    assert_eq!((few[1], few.last()), (whole[1], whole.last()));
    sandbox.fails(1, &format!("{run} --max-points 1"), "at least 2");
}
