//! The public reading API, as a program that depends on the library sees it.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use biopm::{
    Error, Input, Instance, MatrixColumns, Message, Metric, PointColumns, Split, Symmetrize,
    Synthetic, read_sites,
};
use tempfile::TempDir;

const TOWNS: &str = "name,x,y,population\nAlder,0,0,900\nBirch,8,0,250\n";
const PLOTS: &str = "name,x,y\nquarry,3,4\nmoor,9,9\nmarsh,0,7\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> Option<PathBuf> {
        fs::write(self.path(name), text).unwrap();
        Some(self.path(name))
    }

    fn tables(&self, customers: &str, sites: &str) -> Input {
        let mut input = Input::default();
        input.customers = self.write("towns.csv", customers);
        input.sites = self.write("plots.csv", sites);
        input
    }

    fn matrix(&self, text: &str) -> Input {
        let mut input = Input::default();
        input.customer_matrix = self.write("matrix.csv", text);
        input
    }

    fn file(&self, text: &str) -> Input {
        whole(self.write("instance.txt", text).unwrap())
    }
}

fn whole(path: PathBuf) -> Input {
    with(Input::default(), |input| input.file = Some(path))
}

fn generated(customers: usize, sites: usize) -> Input {
    let mut input = Input::default();
    input.synthetic = Some(Synthetic::Clustered);
    (input.n_customers, input.n_sites) = (Some(customers), Some(sites));
    input
}

fn with(mut input: Input, change: impl FnOnce(&mut Input)) -> Input {
    change(&mut input);
    input
}

fn instance(input: &Input) -> Instance {
    input.read().unwrap().into_instance().unwrap()
}

fn settings(message: &Message) -> Vec<&str> {
    message.settings().map(|setting| setting.name).collect()
}

#[test]
fn point_tables_give_the_distances_worked_by_hand() {
    let folder = Folder::new();
    let mut input = folder.tables("a,b,people\n0,0,3\n8,0,2\n", "x,y\n3,4\n9,9\n");
    let mut columns = PointColumns::default();
    (columns.x, columns.y) = (Some("a".into()), Some("b".into()));
    input.customer_columns = Some(columns);
    input.weight = Some("people".into());
    input.metric = Some(Metric::Manhattan);
    let expected = Instance::from_weighted_rows(
        &[vec![7.0, 18.0], vec![9.0, 10.0]],
        Some(&[vec![0.0, 11.0], vec![11.0, 0.0]]),
        &[3.0, 2.0],
    );
    assert_eq!(
        instance(&input).fingerprint(),
        expected.unwrap().fingerprint()
    );
}

#[test]
fn a_long_table_takes_its_columns_gaps_and_direction_from_the_settings() {
    let folder = Folder::new();
    let mut input = folder.matrix("road,shop,home\n4,1,x\n5,2,x\n6,2,y\n");
    let mut columns = MatrixColumns::default();
    (columns.customer, columns.site) = (Some("home".into()), Some("shop".into()));
    columns.distance = Some("road".into());
    input.matrix_columns = Some(columns);
    input.missing = Some(99.0);
    input.site_matrix = folder.write("between.csv", "id,1,2\n1,0,2\n2,6,0\n");
    assert_eq!(
        settings(&input.read().unwrap().warnings()[0]),
        ["symmetrize"]
    );

    input.symmetrize = Some(Symmetrize::Mean);
    assert_eq!(input.read().unwrap().warnings(), []);
    let expected = Instance::from_rows(
        &[vec![4.0, 5.0], vec![99.0, 6.0]],
        Some(&[vec![0.0, 4.0], vec![4.0, 0.0]]),
    );
    assert_eq!(
        instance(&input).fingerprint(),
        expected.unwrap().fingerprint()
    );
}

#[test]
fn a_note_suggests_a_setting_as_data() {
    let reading = Folder::new().tables(TOWNS, PLOTS).read().unwrap();
    let suggested: Vec<_> = reading
        .notes()
        .iter()
        .flat_map(Message::settings)
        .map(|setting| (setting.name, setting.value))
        .collect();
    assert_eq!(suggested, [("weight", Some("\"population\""))]);
}

#[test]
fn a_saved_file_is_recognised_by_content_and_copied_byte_for_byte() {
    let folder = Folder::new();
    let (first, second) = (folder.path("first"), folder.path("second"));
    // This is large enough for the threads to share the work.
    let input = with(generated(700, 300), |input| input.threads = Some(1));
    input.read().unwrap().save(&first, Some(7)).unwrap();
    let compiled = with(whole(first.clone()), |input| input.threads = Some(3));
    assert_eq!(instance(&compiled).default_p(), Some(7));
    assert_eq!(
        instance(&compiled).fingerprint(),
        instance(&input).fingerprint()
    );
    compiled.read().unwrap().save(&second, None).unwrap();
    assert!(fs::read(&first).unwrap() == fs::read(&second).unwrap());

    let remeasured = with(compiled.clone(), |input| {
        input.metric = Some(Metric::Manhattan)
    });
    assert!(matches!(remeasured.read(), Err(Error::Usage { .. })));

    let mut bytes = fs::read(&first).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(&first, bytes).unwrap();
    let error = compiled.read().unwrap_err().to_string();
    assert!(error.contains("checksum"), "{error}");
}

#[test]
fn cancelling_leaves_the_earlier_file_and_no_other() {
    let folder = Folder::new();
    let path = folder.write("out.biopm", "earlier").unwrap();
    let cancel = Arc::new(AtomicBool::new(false));
    let input = with(generated(20, 10), |input| {
        input.cancel = Some(cancel.clone())
    });
    let (to_save, to_build) = (input.read().unwrap(), input.read().unwrap());
    cancel.store(true, Ordering::Relaxed);
    assert!(matches!(to_save.save(&path, None), Err(Error::Cancelled)));
    assert!(matches!(to_build.into_instance(), Err(Error::Cancelled)));
    assert!(matches!(input.read(), Err(Error::Cancelled)));
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn an_instance_too_large_for_the_disk_is_refused() {
    let folder = Folder::new();
    let mut input = generated(50_000_000, 1_000_000);
    input.distances = biopm::DistanceMode::Stored;
    let reading = input.read().unwrap();
    let error = reading.save(folder.path("huge.biopm"), None).unwrap_err();
    assert!(error.to_string().contains("larger disk"), "{error}");
}

#[test]
fn errors_name_settings_and_never_flags() {
    type Case = (fn(&Folder) -> Input, &'static str, bool);
    let (usage, content) = (true, false);
    let cases: [Case; 16] = [
        (|_| Input::default(), "synthetic", usage),
        (
            |_| with(generated(5, 5), |it| it.n_sites = None),
            "n_sites",
            usage,
        ),
        (
            |f| with(f.file("1 0 1"), |it| it.instance_seed = Some(2)),
            "split",
            usage,
        ),
        (
            |f| with(f.matrix("1,2\n"), |it| it.weight = Some("w".into())),
            "customers",
            usage,
        ),
        (
            |f| with(f.matrix("1,2\n"), |it| it.missing = Some(-1.0)),
            "missing",
            usage,
        ),
        (
            |f| with(f.matrix("1,2\n"), |it| it.missing = Some(f32::NAN)),
            "missing",
            usage,
        ),
        (|f| f.matrix("id,a,b\nx,1,\ny,2,3\n"), "missing", content),
        (
            |f| f.matrix("from,to,road\nx,a,1\n"),
            "matrix_columns",
            content,
        ),
        (
            |f| f.tables("name,a,b\nx,1,2\n", PLOTS),
            "customer_columns",
            content,
        ),
        (|f| f.tables(TOWNS, "lon,lat\n500,500\n"), "metric", content),
        (|f| f.tables(TOWNS, "lon,lat\n5,5\n"), "metric", content),
        (
            |f| {
                with(f.matrix("id,hill\nx,1\n"), |it| {
                    it.sites = f.write("s.csv", PLOTS)
                })
            },
            "site_columns",
            content,
        ),
        (|f| f.file(TOWNS), "customer_matrix", content),
        (|f| f.file("3 2 1\n9 9 9\n"), "customer_matrix", content),
        (
            |f| with(f.file("1 0 1"), |it| it.split = Some(Split::Random)),
            "split",
            content,
        ),
        (
            |f| with(f.file("1 0 1"), |it| it.metric = Some(Metric::Euclidean)),
            "metric",
            content,
        ),
    ];
    for (input, setting, is_usage) in cases {
        let error = input(&Folder::new()).read().unwrap_err();
        let text = error.to_string();
        assert!(settings(&error.message()).contains(&setting), "{text}");
        assert!(text.contains(&format!("`{setting}`")), "{text}");
        assert!(!text.contains("--"), "{text}");
        assert_eq!(matches!(error, Error::Usage { .. }), is_usage, "{text}");
    }
}

#[test]
fn site_lists_come_as_text_or_from_a_file() {
    let folder = Folder::new();
    let instance = instance(&folder.tables(TOWNS, PLOTS));
    let file = folder.write("open.csv", "id,cost\nmarsh,3\n").unwrap();
    let lists = ["quarry, marsh".to_owned(), format!("@{}", file.display())];
    assert_eq!(read_sites(&instance, &lists).unwrap(), [0, 2]);
    assert_eq!(read_sites(&instance, &lists[1..]).unwrap(), [2]);
    assert_eq!(
        read_sites(&instance, &["quary"]).unwrap_err().to_string(),
        r#"no site has the id "quary"; did you mean "quarry"?"#
    );
}
