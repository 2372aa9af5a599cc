//! Files that GDAL and spreadsheet libraries wrote; `tests/fixtures/make_gis.py` has their right values from PROJ.

use std::fs;
use std::io::Write;

use crate::misreading::GLOBE_SITES;
use crate::sandbox::Sandbox;

const EVAL: &str = "front eval --sites b --open A,B --customers";
const PARTS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];

fn fixtures() -> Sandbox {
    let sandbox = Sandbox::with_folder("tests/fixtures/gis");
    sandbox.write("b", GLOBE_SITES);
    sandbox
}

fn expected(sandbox: &Sandbox) -> Vec<(String, f64)> {
    let row = |line: &str| {
        line.split_once('\t')
            .map(|(words, f1)| (words.into(), f1.parse().unwrap()))
    };
    sandbox
        .read("expected.tsv")
        .lines()
        .filter_map(row)
        .collect()
}

#[test]
fn every_format_gives_the_value_that_proj_finds() {
    let sandbox = fixtures();
    assert_eq!(expected(&sandbox).len(), 16);
    for (words, f1) in expected(&sandbox) {
        let said = sandbox.gives(&format!("{EVAL} {words}"), f1, 3e-5);
        assert!(!said.contains("warning"), "{said}");
    }
}

#[test]
fn names_keep_their_letters() {
    let sandbox = fixtures();
    for file in [
        "squares.shp",
        "towns.shp",
        "squares.fgb",
        "towns.xls",
        "towns.ods",
        "layers.gpkg --site-layer stations",
    ] {
        let front = sandbox.succeeds(&format!("run --customers b -p 3 --sites {file}"));
        assert!(
            ["Győr", "Hódmezővásárhely", "Pécs"]
                .iter()
                .all(|name| front.contains(name)),
            "{file}: {front}"
        );
    }
}

#[test]
fn a_doubtful_sheet_or_layer_is_listed_and_a_formula_needs_its_result() {
    let sandbox = fixtures();
    sandbox.fails(
        1,
        &format!("{EVAL} sheets.xlsx"),
        r#""2020", "2030", any of which could be meant; choose one with --customer-layer"#,
    );
    sandbox.fails(
        1,
        &format!("{EVAL} sheets.xlsx --customer-layer 2030 --weight pop"),
        "formula",
    );
    sandbox.fails(
        1,
        "run --customers b -p 2 --sites layers.gpkg",
        "--site-layer",
    );
    sandbox.fails(
        1,
        &format!("{EVAL} layers.gpkg --customer-layer roads"),
        "has no layer \"roads\"",
    );
    sandbox.fails(
        1,
        &format!("{EVAL} towns.fgb --customer-layer towns"),
        "leave out --customer-layer",
    );
    let avoiding = "run --customers b --sites b -p 2 --avoid layers.gpkg";
    sandbox.fails(1, avoiding, "layers.gpkg#NAME");
    sandbox.succeeds(&format!("{avoiding}#stations@1"));
}

#[test]
fn a_shapefile_may_be_zipped_and_needs_its_parts() {
    let sandbox = fixtures();
    let (line, f1) = (
        format!("{EVAL} squares.shp --weight pop"),
        expected(&sandbox)[0].1,
    );
    let mut archive = zip::ZipWriter::new(fs::File::create(sandbox.path("all.zip")).unwrap());
    for part in PARTS {
        archive
            .start_file(
                format!("folder/Squares.{}", part.to_uppercase()),
                zip::write::SimpleFileOptions::default(),
            )
            .unwrap();
        archive
            .write_all(&fs::read(sandbox.path(&format!("squares.{part}"))).unwrap())
            .unwrap();
    }
    archive.finish().unwrap();
    sandbox.gives(&line.replace("squares.shp", "all.zip"), f1, 3e-5);
    for (part, message) in [
        ("shx", ".shx file is missing"),
        ("dbf", ".dbf file is missing"),
        ("prj", "--customer-crs"),
    ] {
        let paths =
            [format!("squares.{part}"), format!("kept.{part}")].map(|name| sandbox.path(&name));
        fs::copy(&paths[0], &paths[1])
            .and_then(|_| fs::remove_file(&paths[0]))
            .unwrap();
        sandbox.fails(1, &line, message);
        if part == "prj" {
            sandbox.gives(&format!("{line} --customer-crs kept.prj"), f1, 3e-5);
        }
        fs::rename(&paths[1], &paths[0]).unwrap();
    }
}

#[test]
fn a_truncated_file_is_refused_or_still_right() {
    let sandbox = fixtures();
    let mut cases: Vec<(String, String, f64)> = expected(&sandbox)
        .into_iter()
        .map(|(words, f1)| (words.split(' ').next().unwrap().into(), words, f1))
        .collect();
    cases.extend(
        ["squares.shx", "squares.dbf"].map(|part| (part.into(), cases[0].1.clone(), cases[0].2)),
    );
    for (name, words, f1) in cases {
        let (whole, line) = (
            fs::read(sandbox.path(&name)).unwrap(),
            format!("{EVAL} {words}"),
        );
        for length in [12, whole.len() / 3, whole.len() * 2 / 3, whole.len() - 9] {
            sandbox.write(&name, &whole[..length]);
            if sandbox.command(&line).output().unwrap().status.success() {
                sandbox.gives(&line, f1, 3e-5);
            } else {
                let said = sandbox.exits(1, &line).1;
                assert!(
                    said.contains(&name[..name.len() - 4]) && !said.contains("panicked"),
                    "{said}"
                );
            }
        }
        sandbox.write(&name, whole);
    }
}

#[test]
fn what_else_marks_empty_cells_is_honoured_or_refused() {
    let sandbox = fixtures();
    sandbox.fails(1, &format!("{EVAL} masked.tif"), "has a mask");
    let (name, f1) = expected(&sandbox).pop().unwrap();
    let auxiliary = |band: &str| {
        sandbox.write(
            &format!("{name}.aux.xml"),
            format!("<PAMDataset><PAMRasterBand>{band}</PAMRasterBand></PAMDataset>"),
        )
    };
    auxiliary("<Scale>2</Scale>");
    sandbox.gives(&format!("{EVAL} {name}"), 2.0 * f1, 3e-5);
    auxiliary("<NoDataValue>0.0E+00</NoDataValue><Offset>0.001</Offset>");
    sandbox.gives(&format!("{EVAL} {name}"), f1, 1e-4);
}
