//! Fronts and lists of sites, as spreadsheets and people save them.

use crate::sandbox::Sandbox;

#[test]
fn columns_are_found_by_name() {
    let sandbox = Sandbox::new();
    for content in ["sites,f2,f1\na|b,9,1\n", "f2;f1;sites;note\n9;1;a|b;good\n"] {
        sandbox.write("a.csv", content);
        assert_eq!(
            sandbox.succeeds("front merge a.csv"),
            "f1,f2,sites\n1,9,a|b\n"
        );
    }
}

#[test]
fn no_point_or_objective_is_dropped_silently() {
    let sandbox = Sandbox::new();
    for (content, message) in [
        ("f1,f2,sites\n1,9,\"a|b\n2,8,a|c\n", "never closed"),
        ("1;9\n#DIV/0!;8\n3;7\n", "line 2"),
        ("inf inf\n1 9\n3 7\n", "line 1"),
        ("f1,spread,sites\n1,9,a|b\n", "the columns must be"),
        ("f1,f1\n1,9\n", "the columns must be"),
    ] {
        sandbox.write("a.csv", content);
        sandbox.fails(1, "front merge a.csv", message);
    }
}

#[test]
fn only_the_id_column_of_a_table_names_sites() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", "id,x,y\n1,0,0\n2,300,0\n3,700,0\n");
    let eval = "front eval --customers p.csv --sites p.csv --open";
    let expected = sandbox.succeeds(&format!("{eval} 1,3"));
    for content in [
        "id,rank\n1,2\n3,1\n",
        "rank;ID\n2;1\n;\n1;3\n",
        "\"id\"\n\"1\"\n\"3\"\n",
    ] {
        sandbox.write("open.csv", content);
        assert_eq!(sandbox.succeeds(&format!("{eval} @open.csv")), expected);
    }
    sandbox.write("open.csv", "id,1\n2\n3\n");
    sandbox.fails(1, &format!("{eval} @open.csv"), "line 1");
}
