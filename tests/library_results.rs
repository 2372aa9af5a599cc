//! The public API for results, as a program that depends on the library sees it.

use std::cell::RefCell;
use std::fs;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use biopm::{
    Error, Format, FrontWriter, Input, Instance, Message, Options, Problem, Progress, SavedFront,
    Solved, Solver, StopReason, Synthetic, check_destinations, compare, merge,
};

fn generated(seed: u64) -> Instance {
    let mut input = Input::default();
    input.synthetic = Some(Synthetic::Clustered);
    (input.n_customers, input.n_sites) = (Some(60), Some(40));
    input.instance_seed = Some(seed);
    input.read().unwrap().into_instance().unwrap()
}

fn budget(iterations: u64) -> Options {
    let mut options = Options::default();
    options.iterations = Some(iterations);
    options
}

fn solved(instance: &Instance, options: &Options) -> Solved {
    Solver::new(instance, &Problem::new(5), options)
        .solve()
        .unwrap()
}

fn text(writer: FrontWriter, format: Format) -> String {
    let mut bytes = Vec::new();
    writer.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn front_of(content: &str) -> SavedFront {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, content).unwrap();
    SavedFront::read(&file).unwrap()
}

fn values(front: &SavedFront) -> Vec<&[f64]> {
    front.points().map(|point| point.values()).collect()
}

fn settings(error: &Error) -> Vec<String> {
    error
        .message()
        .settings()
        .map(|setting| setting.name.into())
        .collect()
}

#[test]
fn a_file_holds_what_a_writer_gets_and_reads_back() {
    let (instance, folder) = (generated(1), tempfile::tempdir().unwrap());
    let front = solved(&instance, &budget(30)).front;
    let writer = FrontWriter::new(&front).instance(&instance);
    for extension in ["csv", "json", "dat", "geojson", "svg", "html"] {
        let path = folder.path().join(format!("front.{extension}"));
        writer.save(&path).unwrap();
        let written = text(writer.threads(Some(1)), Format::of(&path).unwrap());
        assert!(fs::read_to_string(&path).unwrap() == written, "{extension}");
        if ["csv", "json", "dat"].contains(&extension) {
            assert_eq!(values(&SavedFront::read(&path).unwrap()), values(&front));
        }
    }
}

#[test]
fn a_map_shows_only_a_front_of_its_own_instance() {
    let (instance, other) = (generated(1), generated(2));
    let front = solved(&instance, &budget(30)).front;
    let read = front_of(&text(FrontWriter::new(&front), Format::Csv));
    let merged = merge(std::slice::from_ref(&front)).unwrap().front;
    let map = |front| text(FrontWriter::new(front).instance(&instance), Format::GeoJson);
    assert_eq!(map(&read), map(&front));
    assert_eq!(map(&merged), map(&front));
    for (front, cause) in [(&front, "another instance"), (&read, "its sites give")] {
        let writer = FrontWriter::new(front).instance(&other);
        let error = writer.write(Format::Html, Vec::new()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn remedies_are_settings_and_not_flags() {
    let fronts = [front_of("1 9\n1 8\n"), front_of("5 6\n")];
    let refusal = |writer: FrontWriter, format| writer.write(format, Vec::new()).unwrap_err();
    for (error, setting) in [
        (
            refusal(FrontWriter::new(&fronts[0]), Format::Html),
            "instance",
        ),
        (refusal(FrontWriter::overlay(&fronts), Format::Csv), "merge"),
        (fronts[0].check_non_dominated().unwrap_err(), "merge"),
        (compare(&fronts, Some(&[0.0])).unwrap_err(), "reference"),
    ] {
        assert_eq!(settings(&error), [setting]);
    }
    let error = front_of("f1,f3,sites\n1,1,1|2\n")
        .verified(&generated(1), None)
        .unwrap_err();
    assert_eq!(settings(&error), ["radius"]);
}

#[test]
fn no_front_is_an_error() {
    assert!(merge(&[]).is_err() && compare(&[], None).is_err());
    assert!(
        FrontWriter::overlay(&[])
            .write(Format::Svg, Vec::new())
            .is_err()
    );
}

#[test]
fn indicators_and_warnings_are_data() {
    let fronts = [
        front_of("1 9\n1 8\n4 4\n").named("a"),
        front_of("5 6\n").named("b"),
    ];
    let comparison = compare(&fronts, Some(&[0.0, 1.0])).unwrap();
    let a = &comparison.indicators[0];
    assert_eq!((a.points, a.hypervolume, a.contribution), (2, 17.0, 0.5));
    assert_eq!(comparison.indicators[1].covers, [0.5, 1.0]);
    assert_eq!(
        comparison.warnings[0].to_string(),
        "a: 1 dominated or repeated point left out"
    );
    let merged = merge(&fronts).unwrap();
    assert_eq!(values(&merged.front), [[1.0, 9.0], [5.0, 6.0]]);
    assert!(
        merged.warnings[0]
            .to_string()
            .starts_with("a does not name its instance")
    );
}

#[test]
fn a_checkpoint_holds_the_whole_front_and_resumes() {
    let (instance, problem, folder) = (generated(1), Problem::new(5), tempfile::tempdir().unwrap());
    let (path, mut options) = (folder.path().join("saved.json"), budget(100));
    options.max_points = Some(2);
    let first = Solver::new(&instance, &problem, &options)
        .checkpoint(&path, Duration::from_secs(1), &|warning| {
            panic!("{warning}")
        })
        .solve()
        .unwrap();
    let saved = SavedFront::read(&path).unwrap();
    assert!(first.front.points().len() == 2 && saved.points().len() > 2);

    let mut options = budget(1);
    options.start = saved.starting_plans(&instance, &problem).unwrap();
    let second = solved(&instance, &options);
    let last = second.trace.improvements().last().unwrap();
    assert_eq!(last.hypervolume, second.outcome.front.hypervolume());
    let comparison = compare(&[second.front, saved.clone()], None).unwrap();
    assert_eq!(comparison.indicators[0].covers, [1.0, 1.0]);

    let mut other = Problem::new(4);
    let error = saved.starting_plans(&instance, &other).unwrap_err();
    assert!(error.to_string().contains("p is 5 and 4"), "{error}");
    other.open = vec![999];
    assert!(saved.starting_plans(&instance, &other).is_err());
}

/// An endless search whose checkpoints fail, since their folder goes once it has begun.
fn lose_checkpoints(cancel: &Arc<AtomicBool>, on_failure: &dyn Fn(&Message)) -> Solved {
    let (instance, problem, root) = (generated(1), Problem::new(5), tempfile::tempdir().unwrap());
    let (folder, mut options) = (root.path().join("gone"), budget(1 << 50));
    fs::create_dir(&folder).unwrap();
    // An observer hears of the starting plans during the set-up, before anything can be saved.
    options.start = vec![vec![0, 1, 2, 3, 4]];
    options.cancel = Some(Arc::clone(cancel));
    let remove_folder = |_: &Progress| drop(fs::remove_dir(&folder));
    Solver::new(&instance, &problem, &options)
        .observer(&remove_folder)
        .checkpoint(folder.join("saved.json"), Duration::ZERO, on_failure)
        .solve()
        .unwrap()
}

#[test]
fn a_failing_checkpoint_does_not_cost_the_front() {
    let (cancel, warnings) = (Arc::new(AtomicBool::new(false)), RefCell::new(Vec::new()));
    let solved = lose_checkpoints(&cancel, &|warning| {
        warnings.borrow_mut().push(warning.to_string());
        cancel.store(true, Ordering::Relaxed);
    });
    assert_eq!(solved.outcome.stopped_by, StopReason::Cancelled);
    assert!(matches!(solved.checkpoint_error, Some(Error::Io { .. })));
    assert!(
        matches!(&warnings.borrow()[..], [only] if only.starts_with("no checkpoint was saved"))
    );
}

#[test]
fn a_panic_beside_the_search_stops_it() {
    let search = || lose_checkpoints(&Arc::default(), &|_| panic!("on purpose"));
    let payload = panic::catch_unwind(AssertUnwindSafe(search)).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"on purpose"));
}

#[test]
#[cfg(unix)]
fn a_dangling_link_and_its_target_are_one_destination() {
    let folder = tempfile::tempdir().unwrap();
    let [link, target] = ["link.csv", "target.csv"].map(|name| folder.path().join(name));
    std::os::unix::fs::symlink("target.csv", &link).unwrap();
    let error = check_destinations(&[&link, &target], &[]).unwrap_err();
    assert!(error.to_string().contains("named twice"), "{error}");
}
