//! What a message advises is done here, and must give the right value with no warning.

use crate::misreading::{
    BEST, EVAL, GLOBE_F1, GLOBE_SITES, GLOBE_TOWNS, SITES, TOWNS, collection, files, web_mercator,
};
use crate::sandbox::Sandbox;

const MATRIX: &str = "from,A,B\nP,5,9\nQ,7,2\nR,4,6\n";

#[track_caller]
fn assert_advises(sandbox: &Sandbox, line: &str, advice: &str) {
    let said = String::from_utf8(sandbox.command(line).output().unwrap().stderr).unwrap();
    assert!(said.contains(advice), "{line}: no {advice:?} in {said}");
}

/// The message must name every flag of the remedy.
#[track_caller]
fn assert_flags_mend([a, b]: [&str; 2], line: &str, remedy: &str, f1: f64) {
    let sandbox = files(a, b);
    remedy
        .split(' ')
        .filter(|word| word.starts_with("--"))
        .for_each(|flag| assert_advises(&sandbox, line, flag));
    let said = sandbox.gives(&format!("{line} {remedy}"), f1, 1e-6);
    assert!(
        remedy == "--skip-incomplete" || !said.contains("warning"),
        "{remedy}: {said}"
    );
}

fn mercator_table(rows: [(&str, [f64; 2], u32); 2]) -> String {
    let row = |(id, place, pop): (&str, [f64; 2], u32)| {
        format!(
            "{id},{},{},{pop}\n",
            web_mercator(place)[0],
            web_mercator(place)[1]
        )
    };
    format!("id,x,y,pop\n{}", rows.map(row).concat())
}

#[test]
fn flags_settle_coordinate_systems() {
    let [bare_towns, bare_sites] =
        [GLOBE_TOWNS, GLOBE_SITES].map(|table| table.replace("lon,lat", "x,y"));
    let towns = mercator_table([("P", [19.0, 47.0], 10), ("Q", [21.0, 47.5], 1)]);
    let sites = mercator_table([("A", [19.0, 48.0], 0), ("B", [21.0, 47.0], 0)]);
    let mislabelled =
        [false, true].map(|are_sites| collection("EPSG:32634", |place| place, are_sites));
    for (tables, remedy) in [
        ([&bare_towns[..], &bare_sites], "--metric haversine"),
        ([&bare_towns, GLOBE_SITES], "--metric haversine"),
        ([&bare_towns, GLOBE_SITES], "--customer-crs EPSG:4326"),
        ([GLOBE_TOWNS, &sites], "--site-crs EPSG:3857"),
        (
            [&bare_towns, &sites],
            "--customer-crs EPSG:4326 --site-crs EPSG:3857",
        ),
        (
            [&bare_towns, &collection("EPSG:3857", web_mercator, true)],
            "--customer-crs EPSG:4326",
        ),
        (
            [&towns.replace("x,y", "lon,lat"), GLOBE_SITES],
            "--customer-crs EPSG:3857",
        ),
        (
            [&collection("EPSG:99999", web_mercator, false), GLOBE_SITES],
            "--customer-crs EPSG:3857",
        ),
        (
            [&mislabelled[0], &mislabelled[1]],
            "--customer-crs EPSG:4326 --site-crs EPSG:4326",
        ),
    ] {
        assert_flags_mend(tables, EVAL, remedy, GLOBE_F1);
    }
    assert_flags_mend(
        [
            "lon,lat,pop\n400,104,1\n",
            "id,lon,lat\nA,400,200\nB,400,100\n",
        ],
        EVAL,
        "--metric euclidean",
        4.0,
    );
}

#[test]
fn flags_settle_columns_and_rows() {
    let by_order = EVAL.replace(" --weight pop", "");
    for (tables, line, remedy, f1) in [
        (
            [&TOWNS.replace("x,y", "rechts,hoch")[..], SITES],
            EVAL,
            "--customer-columns x=rechts,y=hoch",
            102.0,
        ),
        (
            ["old_x,old_y,new_x,new_y,pop\n1,1,0,0,2\n", SITES],
            EVAL,
            "--customer-columns x=new_x,y=new_y",
            10.0,
        ),
        (
            [TOWNS, "x,y,kód\n3,4,A\n30,12,B\n"],
            EVAL,
            "--site-columns id=kód",
            102.0,
        ),
        (
            [TOWNS, "id,name,x,y\n1,A,3,4\n1,B,30,12\n"],
            EVAL,
            "--site-columns id=name",
            102.0,
        ),
        (
            ["P,0,0\nQ,30,0\nR,3,24\n", SITES],
            &by_order,
            "--no-header customers --customer-columns id=1,x=2,y=3",
            37.0,
        ),
        (
            [TOWNS, "A,3,4\nB,30,12\n"],
            EVAL,
            "--no-header sites --site-columns id=1,x=2,y=3",
            102.0,
        ),
        ([TOWNS, SITES], &by_order, "--weight pop", 102.0),
        (
            [&format!("{TOWNS}S,,,5\n"), SITES],
            EVAL,
            "--skip-incomplete",
            102.0,
        ),
        (
            [&format!("{TOWNS}S,1,1,\n"), SITES],
            EVAL,
            "--skip-incomplete",
            102.0,
        ),
    ] {
        assert_flags_mend(tables, line, remedy, f1);
    }
}

#[test]
fn flags_settle_matrices() {
    for (tables, remedy, f1) in [
        (
            ["o,d,w\n1,8,5\n1,9,9\n2,8,7\n2,9,2\n3,8,4\n3,9,6\n", ""],
            "--matrix-columns customer=o,site=d,distance=w",
            17.0,
        ),
        (
            [
                "from,A,B,C\nP,5,9,2147483647\nQ,7,2,2147483647\nR,4,6,2147483647\n",
                "",
            ],
            "--no-route 2147483647 -q",
            17.0,
        ),
        (["from,A,B\nP,5,9\nQ,7,\nR,4,6\n", ""], "--missing 20", 35.0),
        (
            [
                r#"{"durations":[[5,9],[7,2],[4,6]],"distances":[[1,1],[1,1],[1,1]]}"#,
                "",
            ],
            "--matrix-columns distance=durations",
            17.0,
        ),
        (
            [
                "from,A,B,hectares\nP,5,9,0\nQ,7,2,900\nR,4,6,4000\n",
                "id\nA\nB\nhectares\n",
            ],
            "--sites b",
            4900.0,
        ),
        (
            [
                "from,A,Households\nP,5,9\nQ,7,2\nR,4,6\n",
                "id\nA\nHouseholds\n",
            ],
            "--sites b",
            17.0,
        ),
        (
            [
                "from,A,B,C,D\nP,1,2,3,6\nQ,2,2,1,5\nR,3,1,1,5\nS,0,0,1,1\n",
                "id\nA\nB\nC\nD\n",
            ],
            "--sites b",
            17.0,
        ),
    ] {
        match remedy.strip_suffix(" -q") {
            // Leaving a site out is worth a warning of its own.
            Some(remedy) => {
                let sandbox = files(tables[0], "");
                assert_advises(&sandbox, BEST, remedy);
                sandbox.gives(&format!("{BEST} {remedy}"), f1, 0.0);
            }
            None => assert_flags_mend(tables, BEST, remedy, f1),
        }
    }
    let sandbox = files("from,A,B\nP,5,9\nQ,7,-1\nR,4,6\n", "");
    assert_advises(&sandbox, BEST, "--no-route -1");
    assert_advises(&sandbox, &format!("{BEST} --no-route -1"), "--missing");
    sandbox.gives(&format!("{BEST} --no-route -1 --missing 2"), 17.0, 0.0);
    assert_flags_mend(
        ["name,pop,A,B\nP,10,5,9\nQ,1,7,2\nR,2,4,6\n", "id\nA\nB\n"],
        BEST,
        "--customers a --weight pop --sites b",
        104.0,
    );
}

#[test]
fn edits_mend_files() {
    for (line, [right, sites], f1, edits) in [
        (
            EVAL,
            [TOWNS, SITES],
            102.0,
            &[
                ("name,x,y,pop\n", "", "add a header row"),
                ("Q,30,0,1", "Q,30,,1", "fill them in"),
                ("Q,30,0,1", "Q,30,0,-1", "give 0 or more"),
                ("Q,30,0,1", "\"Q,30,0,1", "close it, or remove it"),
                (
                    "R,3,24,2\n",
                    "R,3,24,2\nTotal,5,5,1\n",
                    "remove it if it holds totals",
                ),
                ("name,x,y,pop", "pop,x,y,pop", "rename one"),
            ][..],
        ),
        (
            EVAL,
            [GLOBE_TOWNS, GLOBE_SITES],
            GLOBE_F1,
            &[
                ("lon,lat", "lat,lon", "swapping x and y"),
                ("19,47", "47N,19E", "swap the two columns' names"),
            ],
        ),
        (
            BEST,
            [MATRIX, ""],
            17.0,
            &[
                ("R,4,6\n", "R,4,6\nTotal,1,90\n", "remove it"),
                ("Q,7,2", "Q,7", "give one for each column"),
                ("Q,7,2", "P,7,2", "give each place its own id"),
                ("Q,7,2", "Q,7,", "add what is missing"),
                (
                    "from,A,B\nP,5,9\nQ,7,2\nR,4,6",
                    "1,2\n5,9\n7,2\n4,6",
                    "with \"id\" in the corner",
                ),
            ],
        ),
    ] {
        let sandbox = files(right, sites);
        assert!(!sandbox.gives(line, f1, 1e-6).contains("warning"));
        for (good, bad, advice) in edits {
            sandbox.write("a", right.replace(good, bad));
            let line = if good.ends_with("pop\n") {
                &line.replace(" --weight pop", "")
            } else {
                line
            };
            assert_advises(&sandbox, line, advice);
        }
    }
}
