//! The library neither takes its host down nor reports values that it cannot trust.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use biopm::{Input, Instance, Options, Problem, Synthetic, evaluate, solve, solve_observed};

fn compile(path: &Path, customers: usize, sites: usize) -> Instance {
    let mut input = Input::default();
    input.synthetic = Some(Synthetic::Graph);
    (input.n_customers, input.n_sites) = (Some(customers), Some(sites));
    input.read().unwrap().save(path, None).unwrap();
    Instance::open(path).unwrap()
}

fn budget(iterations: u64) -> Options {
    let mut options = Options::default();
    options.iterations = Some(iterations);
    options
}

#[test]
fn a_small_file_may_be_overwritten_while_it_is_open() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("small.biopm");
    let instance = compile(&path, 50, 40);
    let front = || {
        solve(&instance, &Problem::new(4), &budget(5))
            .unwrap()
            .front
    };
    let before = front();
    fs::write(&path, "short").unwrap();
    assert_eq!(front(), before);
}

#[test]
fn a_mapped_file_may_be_replaced_but_a_write_to_it_is_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.biopm");
    let replaced = compile(&path, 90_000, 100);
    let written = compile(&path, 90_000, 100);
    assert!(fs::metadata(&path).unwrap().len() > 64 << 20);
    let value = |instance| evaluate(instance, &Problem::new(2), &[0, 1]);
    assert_eq!(value(&replaced).unwrap(), value(&written).unwrap());

    let mut file = File::options().write(true).open(&path).unwrap();
    let time = file.metadata().unwrap().modified().unwrap();
    // File times tick coarsely.
    std::thread::sleep(Duration::from_millis(20));
    file.seek(SeekFrom::Start(8 << 20)).unwrap();
    file.write_all(&[0; 4096]).unwrap();
    for hides_the_write in [false, true] {
        if hides_the_write {
            file.set_modified(time).unwrap();
        }
        let solved = solve(&written, &Problem::new(2), &budget(1));
        for error in [value(&written).unwrap_err(), solved.unwrap_err()] {
            assert!(error.to_string().contains("changed while it was in use"));
        }
    }
}

/// The other workers have no limit that they could reach, so this ends only if they are stopped.
#[test]
fn a_panic_in_the_observer_stops_every_worker() {
    let folder = tempfile::tempdir().unwrap();
    let instance = compile(&folder.path().join("a.biopm"), 50, 40);
    let (mut options, has_panicked) = (Options::default(), AtomicBool::new(false));
    (options.threads, options.time_limit) = (Some(3), Some(Duration::from_secs(1 << 20)));
    let observer = |_: &_| assert!(has_panicked.swap(true, Ordering::Relaxed), "once");
    let run = || solve_observed(&instance, &Problem::new(4), &options, &observer);
    assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
}

#[test]
fn plans_to_start_from_are_checked_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let (instance, problem) = (
        compile(&folder.path().join("a.biopm"), 80, 60),
        Problem::new(8),
    );
    let good = solve(&instance, &problem, &budget(200)).unwrap().front;
    let mut options = budget(1);
    assert!(
        solve(&instance, &problem, &options)
            .unwrap()
            .front
            .hypervolume()
            < good.hypervolume()
    );
    options.start = good
        .points()
        .iter()
        .map(|point| point.sites().to_vec())
        .collect();
    assert!(
        solve(&instance, &problem, &options)
            .unwrap()
            .front
            .hypervolume()
            >= good.hypervolume()
    );
    for (sites, cause) in [
        (vec![0, 1], "opens 2 sites"),
        (vec![0, 1, 2, 3, 4, 5, 6, 6], "twice"),
        (vec![0, 1, 2, 3, 4, 5, 6, 60], "numbered from 0 to 59"),
    ] {
        options.start = vec![sites];
        let error = solve(&instance, &problem, &options).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link.biopm");
    std::os::unix::fs::symlink("target.biopm", &link).unwrap();
    compile(&link, 5, 4);
    assert!(link.is_symlink() && folder.path().join("target.biopm").is_file());
}
