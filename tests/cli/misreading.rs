//! Untidy files that have one right reading. Every expected value is worked by hand.

use crate::sandbox::Sandbox;

/// The towns are 5, 12 and 20 from the nearest site, so `f1` is 37, or 102 by `pop`.
pub const TOWNS: &str = "name,x,y,pop\nP,0,0,10\nQ,30,0,1\nR,3,24,2\n";
pub const SITES: &str = "id,x,y\nA,3,4\nB,30,12\n";
/// These towns are 1° and ½° of latitude from the nearest site.
pub const GLOBE_TOWNS: &str = "name,lon,lat,pop\nP,19,47,10\nQ,21,47.5,1\n";
pub const GLOBE_SITES: &str = "id,lon,lat\nA,19,48\nB,21,47\n";
pub const GLOBE_F1: f64 = 10.5 * 111.195_08;
pub const EVAL: &str = "front eval --customers a --sites b --open A,B --weight pop";
/// The best site of each matrix is B, with 9 + 2 + 6 = 17.
pub const BEST: &str = "run --customer-matrix a --objectives f1 -p 1 --iterations 3";

pub fn files(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a", a);
    sandbox.write("b", b);
    sandbox
}

fn feature(id: &str, pop: u32, [x, y]: [f64; 2]) -> String {
    format!(
        r#"{{"type":"Feature","properties":{{"id":"{id}","pop":{pop},"area":NaN}},"geometry":{{"type":"Point","coordinates":[{x},{y}]}}}}"#
    )
}

pub fn collection(crs: &str, place: fn([f64; 2]) -> [f64; 2], are_sites: bool) -> String {
    let features = match are_sites {
        true => [
            feature("A", 0, place([19.0, 48.0])),
            feature("B", 0, place([21.0, 47.0])),
        ],
        false => [
            feature("P", 10, place([19.0, 47.0])),
            feature("Q", 1, place([21.0, 47.5])),
        ],
    };
    format!(
        r#"{{"type":"FeatureCollection","crs":{{"type":"name","properties":{{"name":"{crs}"}}}},"features":[{}]}}"#,
        features.join(",")
    )
}

pub fn web_mercator(place: [f64; 2]) -> [f64; 2] {
    let [longitude, latitude] = place.map(f64::to_radians);
    [longitude, latitude.tan().asinh()].map(|part| 6_378_137.0 * part)
}

#[test]
fn degrees_are_recognised_in_every_system_and_spelling() {
    let sequence = format!(
        "\x1e{}\n\x1e{}\n",
        feature("P", 10, [19.0, 47.0]),
        feature("Q", 1, [21.0, 47.5])
    );
    let mut all = vec![
        sequence.replace('\x1e', ""),
        sequence,
        "name,lon,lat,pop\nP,19°0'E,47°0'0\"N,10\nQ,E 21 00,47°30′N,1\n".into(),
        "name;geom;pop\nP;POINT Z (19 47 3);10\nQ;POLYGON ((20 47, 22 47, 22 48, 20 48, 20 47));1\n".into(),
        "name,geom,pop\nP,0101000020E610000000000000000033400000000000804740,10\nQ,SRID=4326;POINT(21 47.5),1\n".into(),
    ];
    all.extend(
        [
            "EPSG:6706",
            "EPSG:7844",
            "urn:ogc:def:crs:EPSG::4258",
            "EPSG:4326+5773",
            "EPSG:9518",
        ]
        .map(|crs| collection(crs, |place| place, false)),
    );
    for towns in all {
        files(&towns, GLOBE_SITES).gives(EVAL, GLOBE_F1, 1e-6);
    }
    files(feature("P", 10, [19.0, 47.0]), GLOBE_SITES).gives(EVAL, 1_111.950_8, 1e-6);
}

#[test]
fn web_mercator_is_measured_on_the_ground_and_joins_degrees() {
    let [towns, sites] =
        [false, true].map(|are_sites| collection("EPSG:3857", web_mercator, are_sites));
    files(&towns, GLOBE_SITES).gives(EVAL, GLOBE_F1, 1e-6);
    files(GLOBE_TOWNS, &sites).gives(EVAL, GLOBE_F1, 1e-6);
    let sandbox = files(&towns, &sites);
    for how in ["stored", "computed"] {
        let said = sandbox.gives(
            &format!("{EVAL} --distances {how}"),
            1000.0 * GLOBE_F1,
            1e-6,
        );
        assert!(
            said.contains("on the ground") && said.contains("--metric euclidean"),
            "{said}"
        );
    }
    let north = |latitude: f64| web_mercator([0.0, latitude])[1];
    let on_the_map = 10.0 * (north(48.0) - north(47.0)) + north(47.5) - north(47.0);
    sandbox.gives(&format!("{EVAL} --metric euclidean"), on_the_map, 1e-6);

    sandbox.succeeds("compile --customers a --sites b --weight pop -o i.biopm");
    sandbox.succeeds("run i.biopm -p 2 -o plans.geojson");
    let plans = sandbox.json("plans.geojson");
    assert_eq!(
        plans["crs"]["properties"]["name"],
        "urn:ogc:def:crs:EPSG::3857"
    );
    assert_eq!(
        plans["features"][0]["geometry"]["coordinates"][0],
        serde_json::json!(web_mercator([19.0, 48.0]))
    );
}

#[test]
fn rows_and_columns_around_the_places_are_not_places() {
    for towns in [
        "name,x,y,pop\nP,0,0,10\nQ,30,0,1\nR,3,24,2\nTotal,,,13\n",
        "name,x,y,pop\nP,0,0,10\nQ,30,0,1\nSubtotal,,,11\nR,3,24,2\nSubtotal,,,2\nCounty total,0,0,13\n",
        "name,x_3035,northing,pop\nP,0,0,10\nQ,30,0,1\nR,3,24,2\n",
        "name,x,y,pop\nTotal Hill,0,0,10\nQ,30,0,1\nR,3,24,2\n",
        "name,x,y,pop\nP,0,0,10\nQ,30,0,1\nR,3,24,2\nAll,33,24,13\n",
        "name,x,y,pop\nP,0,0,10\nQ,30,0,1\nR,3,24,2\n\nSource: census\n* estimated from births\n",
        "Place,Position,,People\nname,x,y,pop\nP,0,0,10\nQ,30,0,1\nR,3,24,2\n",
        "Place,,People\nname,wkt,pop\nP,POINT (0 0),10\nQ,POINT (30 0),1\nR,POINT (3 24),2\n",
        "name,Y2020,X2021,utm_x,utm_y,pop\nP,7,7,0,0,10\nQ,8,8,30,0,1\nR,9,9,3,24,2\n",
        "name\tx\ty\tpop\n\"P\t0\t0\t10\nQ\"\t30\t0\t1\n\"R\t3\t24\t2\n",
    ] {
        files(towns, SITES).gives(EVAL, 102.0, 0.0);
    }
    let by_year = files(
        "name,Y2020,easting,northing\nP,10,0,0\nQ,1,30,0\nR,2,3,24\n",
        SITES,
    );
    by_year.gives(&EVAL.replace("pop", "Y2020"), 102.0, 0.0);
    by_year.fails(
        1,
        &format!(
            "{} --customer-columns x=easting,y=Y2020",
            EVAL.replace("pop", "Y2020")
        ),
        "is the weight",
    );
}

#[test]
fn columns_around_a_matrix_are_not_sites() {
    for matrix in [
        "name,population,A,B\nP,900,5,9\nQ,800,7,2\nR,700,4,6\n",
        ",id,A,B\n0,101,5,9\n1,102,7,2\n2,103,4,6\n",
        "name,lon,lat,A,B\nP,19.1,47.1,5,9\nQ,19.2,47.2,7,2\nR,19.3,47.3,4,6\n",
        "from,A,B,All\nP,5,9,14\nQ,7,2,9\nR,4,6,10\nAll,16,17,33\n",
        "from,row_total,A,B,Min,Max\nTotal,33,16,17,11,22\nP,14,5,9,5,9\nQ,9,7,2,2,7\nR,10,4,6,4,6\n",
        "from,Max Park,Total depot\nP,5,9\nQ,7,2\nR,4,6\n",
        "Town,Depots,\n,A,B\nP,5,9\nQ,7,2\nR,4,6\n",
        "from,A,B,Average\nP,5,9,7\nQ,7,2,4.5\nR,4,6,5\n",
        "from,A,B\nP,5,9\nQ,7,2\nR,4,6\nGrand Total,16,17\n",
        "start_vid,end_vid,agg_cost\n1,8,5\n1,9,9\n2,8,7\n2,9,2\n3,8,4\n3,9,6\n",
        r#"{"code":"Ok","durations":[[5,9],[7,2],[4,6]]}"#,
        r#"{"sources_to_targets":{"distances":[[5,9],[7,2],[4,6]]}}"#,
        r#"{"sources_to_targets":[[{"distance":5},{"distance":9}],[{"distance":7},{"distance":2}],[{"distance":4},{"distance":6}]]}"#,
    ] {
        let sandbox = files(matrix, "");
        let said = sandbox.gives(BEST, 17.0, 0.0);
        assert!(
            said.contains("1 of 2 sites for 3 customers"),
            "{matrix}: {said}"
        );
    }
}

#[test]
fn a_pair_that_a_router_cut_off_is_missing_even_if_its_numbers_agree() {
    let sandbox = files(
        "OriginID,DestinationID,Total_Length\n1,2,4\n2,1,3\n2,2,1\n3,1,5\n3,2,2\n",
        "",
    );
    sandbox.gives(&format!("{BEST} --missing 50"), 58.0, 0.0);
    sandbox.write("a", r#"{"code":"Ok","durations":[[null,null]]}"#);
    sandbox.fails(
        1,
        &format!("{BEST} --missing 50"),
        "no distance for any pair",
    );
}

#[test]
fn legacy_encodings_keep_their_names() {
    for (encoding, names) in [
        (
            encoding_rs::WINDOWS_1250,
            ["Hódmezővásárhely", "Győrszentiván és Mezőkövesd"],
        ),
        (encoding_rs::WINDOWS_1251, ["Новосибирск", "Екатеринбург"]),
        (encoding_rs::WINDOWS_1252, ["Saint-Étienne", "Besançon"]),
        (encoding_rs::SHIFT_JIS, ["さいたま市", "つくば市"]),
    ] {
        let sites = format!("id,x,y\n{},3,4\n{},30,12\n", names[0], names[1]);
        let (front, said) =
            files(TOWNS, encoding.encode(&sites).0).exits(0, "run --customers a --sites b -p 2");
        assert!(
            front.ends_with(&format!("{}\n", names.join("|"))),
            "{front}"
        );
        assert!(said.contains(encoding.name()), "{said}");
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (content, name) in [
        (&b"PAR1\x15\x04"[..], "Parquet"),
        (b"\x89HDF\r\n\x1a\n", "netCDF"),
        (b"<?xml version=\"1.0\"?><kml xmlns=\"\">", "KML"),
        (b"ncols 3\nnrows 1\ncellsize 5\n", "Esri ASCII grid"),
        (br#"{"type":"Topology","arcs":[]}"#, "TopoJSON"),
        (b"<!DOCTYPE html><title>Sign in</title>", "HTML"),
    ] {
        files(content, SITES).fails(1, EVAL, name);
    }
}

#[test]
fn sets_are_separate_fronts_and_a_reference_is_in_their_terms() {
    let sandbox = Sandbox::new();
    let hypervolumes = |table: &str| {
        table
            .lines()
            .skip(1)
            .map(|row| row.split(',').nth(2).unwrap().parse().unwrap())
            .collect::<Vec<f64>>()
    };
    sandbox.write("runs.dat", "-1 -9\n-5 -6\n\n-6 -4\n");
    assert_eq!(
        hypervolumes(&sandbox.succeeds("front compare runs.dat")),
        [33.0, 24.0]
    );
    assert_eq!(
        hypervolumes(&sandbox.succeeds("front compare runs.dat --reference -1,-1")),
        [20.0, 15.0]
    );
    sandbox.write("runs.txt", "1 9\n5 6\n\n4 4\n");
    assert_eq!(
        hypervolumes(&sandbox.succeeds("front compare runs.txt")),
        [33.0, 16.0]
    );
    sandbox.fails(
        1,
        "front compare runs.dat runs.txt --reference -1,-1",
        "negated",
    );

    let mut piped = sandbox.command("front compare /dev/stdin");
    let mut child = piped
        .stdin(std::process::Stdio::piped())
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    std::io::Write::write_all(
        &mut child.stdin.take().unwrap(),
        sandbox.read("runs.dat").as_bytes(),
    )
    .unwrap();
    assert_eq!(
        hypervolumes(&String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()),
        [33.0, 24.0]
    );
}

#[test]
fn an_id_stays_text_wherever_a_spreadsheet_splits_the_row() {
    let sandbox = files(TOWNS, "id,x,y\n\"a;=1+1;b\",3,4\n\"c\t@d,+e\",30,12\n");
    sandbox.succeeds("run --customers a --sites b -p 2 -o front.csv");
    let front = sandbox.read("front.csv");
    assert!(
        !front
            .split([';', ',', '\t'])
            .any(|cell| cell.trim_start_matches('"').starts_with(['=', '@', '+'])),
        "{front}"
    );
    sandbox.succeeds("front check --customers a --sites b --front front.csv");
}
