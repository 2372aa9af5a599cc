//! Labelled matrices, good and bad.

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
    let (_, warning) = compile("z,a,b,c\n9,1,2,3\n", SITES);
    assert!(warning.contains("were read as customer ids"), "{warning}");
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
            "line 4, column 2: \"NaN\" is not a number",
        ),
        (b",a,b\nx,inf,2\n", "line 2, column 2: \"inf\" is infinite"),
        (
            b",a,b\nx,1e39,2\n",
            "line 2, column 2: \"1e39\" is infinite or too large",
        ),
        (
            b",a,b\nx,\"1,2\",2\n",
            "line 2, column 2: \"1,2\" is not a number",
        ),
        (b",a,b\nx,,2\n", "line 2, column 2: the cell is empty"),
        (b",a,b\nx,1\n", "line 2, column 3: the row has 2 cells"),
        (b",a,b\nx,1,2,3\n", "line 2, column 4: the row has 4 cells"),
        (
            b",a,a\nx,1,2\n",
            "line 1, column 3: the site id \"a\" repeats column 2",
        ),
        (
            b",a\nx,1\nx,2\n",
            "line 3, column 1: the customer id \"x\" repeats line 2",
        ),
        (b",a\n,1\n", "line 2, column 1: the customer id is empty"),
        (b",a\n\xe9,1\n", "line 2, column 1: not UTF-8"),
        (b"1,2\n3,4\n", "ids were missing"),
        (b";a;b\nx;1,5;2\n", "comma-separated"),
        (b"\xff\xfe,\0a\0", "UTF-16"),
        (b",a\rx,1\r", "CR alone"),
        (b",a,b\n", "no row"),
        (b",a\nx,1\nTotal,1\n", "line 3: the last row, \"Total\""),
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
            ",a,z\n",
            "s.csv: line 1, column 3: site \"z\" is not a column",
        ),
        (",a,b\nz,0,1\n", "line 2, column 1: site \"z\""),
        (",a\na,0\n", "no column for site \"b\""),
        (",a,b\na,0,1\n", "no row for site \"b\""),
        (",a,b\na,0,1\na,0,1\n", "repeats line 2"),
        (",a,b\na,0,1\nb,-1,0\n", "line 3, column 2"),
    ] {
        sandbox.write("s.csv", content);
        sandbox.fails(1, &format!("run {SAMPLE} -p 2"), message);
    }
}
