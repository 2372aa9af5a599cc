//! Matrices and long tables, good and bad.

use crate::sandbox::{SAMPLE, Sandbox};

const CUSTOMERS: &str = ",a,b,c\nx,1,2,3\ny,6,5,4.5\n";
const SITES: &str = ",a,b,c\na,0,7,8\nb,7,0,9\nc,8,9,0\n";

/// The compiled bytes and the warnings.
fn compile(customers: &str, sites: &str) -> (Vec<u8>, String) {
    let sandbox = Sandbox::new();
    sandbox.write("c.csv", customers);
    sandbox.write("s.csv", sites);
    let (_, warnings) = sandbox.exits(0, &format!("compile -q {SAMPLE} -o i.biopm"));
    (std::fs::read(sandbox.path("i.biopm")).unwrap(), warnings)
}

#[test]
fn spelling_and_site_order_change_nothing() {
    let clean = compile(CUSTOMERS, SITES);
    assert_eq!(clean.1, "");
    let untidy = "\u{feff}\"id\", a ,b,\"c\"\r\n\r\nx,1.0, 2,3e0\r\n,,,\r\ny,+6,\"5\",4.50";
    assert_eq!(compile(untidy, SITES), clean);
    assert_eq!(
        compile(CUSTOMERS, ",c,a,b\nb,9,7,\nc,inf,8,9\na,8,0,7\n"),
        clean
    );
}

#[test]
fn an_asymmetric_matrix_takes_the_shorter_direction() {
    let (bytes, warning) = compile(CUSTOMERS, ",a,b,c\na,0,70,8\nb,7,0,9\nc,80,9,0\n");
    assert_eq!(bytes, compile(CUSTOMERS, SITES).0);
    assert!(
        warning.contains("not symmetric in 2 of its pairs"),
        "{warning}"
    );
}

#[test]
fn doubtful_labels_get_a_warning() {
    let (_, warning) = compile("1,2,3\n7,5,9\n", "id,1,2,3\n1,0,1,1\n2,1,0,1\n3,1,1,0\n");
    assert_eq!(warning, "");
    let (_, warning) = compile("1,2,3\n7,5,9\n", "0,7,8\n7,0,9\n8,9,0\n");
    assert!(warning.contains("could be ids or distances"), "{warning}");
    let (_, warning) = compile(",Total\nx,1\n", ",Total\nTotal,0\n");
    assert!(warning.contains("was read as a site"), "{warning}");
}

#[test]
fn bad_customer_matrices_name_the_cell() {
    let sandbox = Sandbox::new();
    for (content, message) in [
        (
            &b",a,b\nx,1,-2\n"[..],
            "line 2, column 3: \"-2\" is negative",
        ),
        (
            b",a,b\r\n\r\n\nx,NaN,2",
            "no distance for 1 pair, first \"x\" to \"a\"",
        ),
        (b",a,b\nx,inf,2\n", "line 2, column 2: \"inf\" is infinite"),
        (
            b",a,b\nx,1e39,2\n",
            "line 2, column 2: \"1e39\" is infinite or too large",
        ),
        (
            b",a,b\nx,far,2\n",
            "line 2, column 2: \"far\" is not a number",
        ),
        (b",a,b\nx,,2\n", "--missing"),
        (b",a,b\nx,1\n", "line 2, column 3: the row has 2 cells"),
        (b",a,b\nx,1,2,3\n", "line 2, column 4: the row has 4 cells"),
        (
            b",a,a\nx,1,2\n",
            "line 1, column 3: the id \"a\" repeats column 2",
        ),
        (
            b",a\nx,1\nx,2\n",
            "line 3, column 1: the id \"x\" repeats line 2",
        ),
        (b",a\n,1\n", "line 2, column 1: the id is empty"),
        (b",a,b\n", "no row"),
        (b",a\nx,1\nTotal,7\n", "the last row, \"Total\""),
        (b"", "is empty"),
    ] {
        sandbox.write("c.csv", content);
        sandbox.fails(1, "compile --customer-matrix c.csv -o i.biopm", message);
        assert!(!sandbox.path("i.biopm").exists());
    }
}

#[test]
fn a_site_matrix_must_name_the_same_sites() {
    let sandbox = Sandbox::new();
    sandbox.write("c.csv", ",a,b\nx,1,2\n");
    for (content, message) in [
        (
            ",a,b,z\na,0,1,1\n",
            "s.csv: site \"z\" (columns) is not among",
        ),
        (",a,b\nz,0,1\n", "site \"z\" (rows)"),
        (",a,b\na,0,\nb,NULL,0\n", "no distance for 1 pair"),
        ("0,1,2,2\n1,0,2,2\n", "2 rows and 4 columns"),
        (",a,b\na,0,1\na,0,1\n", "repeats line 2"),
        (",a,b\na,0,1\nb,-1,0\n", "line 3, column 2"),
    ] {
        sandbox.write("s.csv", content);
        sandbox.fails(1, &format!("run {SAMPLE} -p 2"), message);
    }
}

#[test]
fn every_layout_gives_the_same_instance() {
    let clean = compile(CUSTOMERS, SITES);
    let pairs = [
        "x,a,1", "x,b,2", "y,a,6", "x,c,3", "y,c,4.5", "y,b,5", "x,a,1.0",
    ];
    for header in [
        "InputID,TargetID,Distance",
        "origin_id,destination_id,total_cost",
        "OriginOID,DestinationOID,Total_Distance",
        "from_id,to_id,travel_time",
    ] {
        let customers = format!("{header}\n{}\n", pairs.join("\n"));
        let sites = format!("{header}\na,b,7\nc,a,8\nb,c,9\nb,b,\n");
        assert_eq!(compile(&customers, &sites), clean, "{header}");
    }
    for customers in [
        ",x,y\na,1,6\nb,2,5\nc,3,4.5\n",
        "a,b,c\nx,1,2,3\ny,6,5,4.5\n",
        "x,1,2,3\ny,6,5,4.5\n",
        "from_id,to_id,cost\na,x,1\nb,x,2\nc,x,3\na,y,6\nb,y,5\nc,y,4.5\n",
    ] {
        assert_eq!(compile(customers, SITES).0, clean.0, "{customers}");
    }
    for sites in [
        "0,7,8\n7,0,9\n8,9,0\n",
        ",7,8\n7,,9\n8,9,\n",
        "c,a,b\n0,8,9\n8,0,7\n9,7,0\n",
        ",a,b,c\na,0\nb,7,0\nc,8,9,0\n",
        ",a,b,c\na,,7,8\nb,,,9\nc,,,\n",
        ",a,b,c\na,0,0,0\nb,7,0,0\nc,8,9,0\n",
    ] {
        assert_eq!(compile(CUSTOMERS, sites).0, clean.0, "{sites}");
    }
}

#[test]
fn numbers_are_told_from_ids() {
    let sites = ",1,2,3\n1,0,7,8\n2,7,0,9\n3,8,9,0\n";
    let clean = compile(",1,2,3\n1,4,2,3\n2,6,5,4\n", sites).0;
    for customers in [
        "4,2,3\n6,5,4\n",
        "4,6\n2,5\n3,4\n",
        "1,2,3\n4,2,3\n6,5,4\n",
        "1,4,2,3\n2,6,5,4\n",
        "0,1,2,3\n1,4,2,3\n2,6,5,4\n",
    ] {
        assert_eq!(compile(customers, sites).0, clean, "{customers}");
    }
    let shuffled = "from,to,cost\n3,1,8\n2,3,9\n1,2,7\n";
    assert_eq!(compile("4,2,3\n6,5,4\n", shuffled).0, clean);
    let padded = ",01,02,03\n01,0,7,8\n02,7,0,9\n03,8,9,0\n";
    let customers = ",01,02,03\nx,4,2,3\n";
    assert_eq!(compile(customers, sites), compile(customers, padded));
}

#[test]
fn only_a_place_and_itself_may_lack_a_distance() {
    let header = "from_id,to_id,travel_time";
    let sites = ",a,b\na,0,1\nb,1,0\n";
    assert_eq!(
        compile(&format!("{header}\nb,a,4\na,b,3\n"), sites),
        compile(",a,b\nb,4,0\na,0,3\n", sites)
    );
    let sandbox = Sandbox::new();
    for (rows, message) in [
        ("1,2,3\n2,1,4\n2,2,5", "1 pair, first \"1\" to \"1\""),
        ("x,a,1\ny,b,NULL", "3 pairs, first \"x\" to \"b\""),
        ("x,a,1\nx,a,2", "line 3: \"x\" to \"a\" is 2, but 1"),
    ] {
        sandbox.write("c.csv", format!("{header}\n{rows}\n"));
        sandbox.fails(1, "compile --customer-matrix c.csv -o i.biopm", message);
    }
}

#[test]
fn unusable_long_tables_say_what_to_do() {
    let sandbox = Sandbox::new();
    sandbox.write("c.csv", "5,7\n");
    sandbox.write("s.csv", "from,to,cost\nb,a,1\n");
    sandbox.fails(1, &format!("run {SAMPLE} -p 2"), "no ids to match");
    let sparse: String = (0..10_000).map(|n| format!("c{n},s{n},1\n")).collect();
    for (content, message) in [
        (
            "home,shop,far\nx,a,1\n".into(),
            "(\"home\", \"shop\", \"far\")",
        ),
        (
            "distance,name,DestinationName\n1,a,2\n".into(),
            "--matrix-columns",
        ),
        (format!("from,to,cost\n{sparse}"), "only 10000 rows"),
    ] {
        sandbox.write("c.csv", content);
        sandbox.fails(1, "compile --customer-matrix c.csv -o i.biopm", message);
    }
}
