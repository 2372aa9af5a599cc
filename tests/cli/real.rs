//! Planners' own files, against distances computed here.

use std::collections::HashMap;
use std::{env, fs, path::PathBuf};

use crate::sandbox::Sandbox;

type Row = HashMap<String, String>;

/// Copies a sample into the sandbox and returns its rows.
fn load(sandbox: &Sandbox, source: &str, name: &str) -> Vec<Row> {
    let folder = PathBuf::from(env::var_os("BIOPM_DATA").expect("BIOPM_DATA"));
    let bytes = fs::read(folder.join("real").join(source)).unwrap();
    sandbox.write(name, &bytes);
    let text = String::from_utf8_lossy(&bytes);
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn position(row: &Row, columns: [&str; 2]) -> [f64; 2] {
    columns.map(|column| number(row, column).to_radians())
}

fn kilometres([x, y]: [f64; 2], [u, v]: [f64; 2]) -> f64 {
    let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
    2.0 * 6371.0088
        * (haversine(y - v) + y.cos() * v.cos() * haversine(x - u))
            .sqrt()
            .asin()
}

/// Solves, recomputes every point, and returns standard error.
fn check(
    sandbox: &Sandbox,
    flags: &str,
    customers: &[Row],
    weight: &str,
    distance: impl Fn(&Row, &str) -> f64,
    site: impl Fn(&str) -> [f64; 2],
) -> String {
    let line = format!(
        "run --customers a --sites b --weight {weight} -p 4 --iterations 50 -o f.json {flags}"
    );
    let (_, said) = sandbox.exits(0, &line);
    let record = sandbox.json("f.json");
    let front = record["front"].as_array().unwrap();
    assert!(front.len() > 1);
    for point in front {
        let open = point["sites"]
            .as_array()
            .unwrap()
            .iter()
            .map(|id| id.as_str().unwrap());
        let nearest = |row| {
            open.clone()
                .map(|id| distance(row, id))
                .fold(f64::MAX, f64::min)
        };
        let f1: f64 = customers
            .iter()
            .map(|row| number(row, weight) * nearest(row))
            .sum();
        let neighbour = |a| {
            let others = open.clone().filter(|&b| b != a);
            others
                .map(|b| kilometres(site(a), site(b)))
                .fold(f64::MAX, f64::min)
        };
        let f2: f64 = open.clone().map(neighbour).sum();
        for (name, expected) in [("f1", f1), ("f2", f2)] {
            assert!(
                (point[name].as_f64().unwrap() / expected - 1.0).abs() < 1e-6,
                "{point}"
            );
        }
    }
    said
}

#[test]
#[ignore = "needs the data folder named by BIOPM_DATA"]
fn landfills_for_cities_by_population() {
    let sandbox = Sandbox::new();
    let cities = load(&sandbox, "us-cities-top-1k.csv", "a");
    let landfills = load(&sandbox, "lmopdatany.csv", "b");
    let site = |id: &str| {
        let row = landfills.iter().find(|row| row["Landfill ID"] == id);
        position(row.unwrap(), ["Longitude", "Latitude"])
    };
    let distance = |city: &Row, id: &str| kilometres(position(city, ["lon", "lat"]), site(id));
    let said = check(&sandbox, "", &cities, "Population", distance, site);
    for words in ["1000 customers", "62 sites", "(75 in all"] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
#[ignore = "needs the data folder named by BIOPM_DATA"]
fn road_table_with_site_distances_from_coordinates() {
    let sandbox = Sandbox::new();
    let tracts = load(&sandbox, "SF_demand_205_centroid_uniform_weight.csv", "a");
    let stores = load(&sandbox, "SF_store_site_16_longlat.csv", "b");
    let roads = load(
        &sandbox,
        "SF_network_distance_candidateStore_16_censusTract_205_new.csv",
        "m",
    );
    let roads: HashMap<(&str, &str), f64> = (roads.iter())
        .map(|row| {
            (
                (&*row["DestinationName"], &*row["name"]),
                number(row, "distance"),
            )
        })
        .collect();
    let site = |id: &str| {
        position(
            stores.iter().find(|row| row["NAME"] == id).unwrap(),
            ["long", "lat"],
        )
    };
    let distance = |tract: &Row, id: &str| roads[&(&*tract["NAME"], id)];
    let flags =
        "--customer-matrix m --matrix-columns customer=DestinationName,site=name,distance=distance";
    check(&sandbox, flags, &tracts, "POP2000", distance, site);
}
