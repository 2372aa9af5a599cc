//! Point tables, alone and beside a matrix.

use crate::sandbox::{SAMPLE, Sandbox};

const RUN: &str = "run --customers a --sites b --iterations 5";
const SITES: &str = "id,x,y\n007,3,4\nfar,6,8\n";

fn tables(customers: &str, sites: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a", customers);
    sandbox.write("b", sites);
    sandbox
}

fn collection(crs: &str, geometry: &str) -> String {
    format!(
        r#"{{"type":"FeatureCollection",{crs}"features":[
        {{"type":"Feature","id":7,"properties":{{"pop":2}},"geometry":{geometry}}}]}}"#
    )
}

#[test]
fn weights_and_metrics_give_the_values_worked_by_hand() {
    let sandbox = tables("Y;Pop;X;Name\n0;2,5;0;p\n4;1;0;q\n9;0;9;r\n", SITES);
    let front = |flags: &str| sandbox.succeeds(&format!("{RUN} -p 2 {flags}"));
    assert_eq!(front("--weight pop"), "f1,f2,sites\n15.5,10,007|far\n");
    assert_eq!(front("--metric manhattan"), "f1,f2,sites\n14,14,007|far\n");
    let (_, said) = sandbox.exits(0, &format!("{RUN} -p 2"));
    assert!(said.contains("--weight \"Pop\""), "{said}");
}

#[test]
fn repeated_sites_are_merged_or_numbered() {
    let sites = "name,x,y\nA,1,0\nA,1,0\nA,2,0\nA#2,3,0\nB,,\n";
    let (front, said) = tables("x,y\n0,0\n", sites).exits(0, &format!("{RUN} -p 3"));
    assert_eq!(front, "f1,f2,sites\n1,3,A|A#3|A#2\n");
    for warning in ["no coordinates (1 in all", "position (1 in all", "\"A#3\""] {
        assert!(said.contains(warning), "{said}");
    }
}

#[test]
fn a_projected_polygon_stands_at_its_centroid() {
    // A square of side 12 without its upper right quarter has its centroid at (5, 5).
    let shape = r#"{"type":"Polygon","coordinates":[[[0,0],[12,0],[12,12],[0,12],[0,0]],
        [[6,6],[12,6],[12,12],[6,12],[6,6]]]}"#;
    let crs = r#""crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::27700"}},"#;
    let sandbox = tables(&collection(crs, shape), "id,x,y\nu,8,9\nv,11,13\n");
    let front = sandbox.succeeds(&format!("{RUN} -p 2 --weight POP"));
    assert_eq!(front, "f1,f2,sites\n10,10,u|v\n");
}

#[test]
fn degrees_are_measured_in_kilometres() {
    let point = collection("", r#"{"type":"Point","coordinates":[10,50,99]}"#);
    let sandbox = tables(&point, "Latitude,lng\n51,10\n53,10\n");
    sandbox.succeeds(&format!("{RUN} -p 2 -o f.json"));
    let point = &sandbox.json("f.json")["front"][0];
    for (name, degrees) in [("f1", 1.0), ("f2", 4.0)] {
        assert!((point[name].as_f64().unwrap() - degrees * 111.195).abs() < 0.01);
    }
}

#[test]
fn tables_beside_a_matrix_are_matched_by_id() {
    let sandbox = tables("ID,name,w\n1,q,10\n2,p,1\n", "id,x,y\nv,3,4\nu,0,0\n");
    sandbox.write("m", ",u,v\np,1,2\nq,7,5\n");
    let line = format!("{RUN} -p 2 --customer-matrix m --weight w");
    assert_eq!(sandbox.succeeds(&line), "f1,f2,sites\n51,10,u|v\n");
    sandbox.write("a", "name,w\nq,10\np,1\nlost,1\n");
    sandbox.fails(1, &line, "lost");
}

#[test]
fn bad_tables_name_the_cause() {
    let line = collection("", r#"{"type":"LineString","coordinates":[[0,0],[1,1]]}"#);
    let deep = collection("", &format!(r#"{{"coordinates":{}"#, "[".repeat(9999)));
    for (customers, flags, message) in [
        (
            "id,x,y\np,1,1\nq,,\n",
            "",
            "line 3: the customer has no coordinates",
        ),
        ("id,lon,lat\np,37,-122\n", "", "swapped"),
        ("id,lon,lat\np,3,4\n", "", "different coordinate systems"),
        ("id,a,b\np,3,4\n", "", "--customer-columns"),
        ("id,x,y\np,3,4\n", "--weight w", "no column \"w\""),
        ("x,y,w\n3,4,-1\n", "--weight w", "negative"),
        ("x,y,w\n3,4,1\n3,4,\n", "--weight w", "line 3, column 3"),
        (&line, "", "feature 1"),
        (&deep, "", "recursion limit"),
    ] {
        tables(customers, SITES).fails(1, &format!("{RUN} -p 2 {flags}"), message);
    }
}

#[test]
fn flags_that_do_not_apply_are_refused() {
    let sandbox = Sandbox::new();
    for (line, message) in [
        ("run v1.biopm --metric manhattan", "compiled"),
        ("run v1.biopm --weight w", "--customers"),
        ("run --customers a", "--sites"),
        (&format!("run {SAMPLE} --metric manhattan"), "--metric"),
        (&format!("{RUN} --missing 3"), "--customer-matrix"),
        (&format!("{RUN} --split all"), "--split"),
        (&format!("{RUN} --instance-seed 2"), "--instance-seed"),
        (&format!("{RUN} --site-columns z=a"), "KEY=COLUMN"),
    ] {
        sandbox.fails(2, line, message);
    }
}
