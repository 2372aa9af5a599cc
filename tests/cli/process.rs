//! Signals, pipes and outputs that vanish.
#![cfg(unix)]

use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Output, Stdio};

use crate::oracle;
use crate::sandbox::{SAMPLE, Sandbox};

/// Starts a long search, and returns once it has begun.
fn start(sandbox: &Sandbox, flags: &str) -> Child {
    let mut command = sandbox.command(&format!("run {SAMPLE} -p 12 --time-limit 60 {flags}"));
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("opening")));
    child
}

fn interrupt(child: Child) -> Output {
    let sent = Command::new("kill")
        .args(["-INT", &child.id().to_string()])
        .status();
    assert!(sent.unwrap().success());
    child.wait_with_output().unwrap()
}

#[test]
fn ctrl_c_writes_the_front() {
    for algorithm in ["default", "bvns"] {
        let sandbox = Sandbox::new();
        let child = start(
            &sandbox,
            &format!("-o f.csv -o f.json --algorithm {algorithm}"),
        );
        assert_eq!(interrupt(child).status.code(), Some(130));
        oracle::check(&sandbox, 12, &sandbox.read("f.csv"));
        assert_eq!(sandbox.json("f.json")["stopped_by"], "interrupted");
    }
}

#[test]
fn a_front_that_reaches_no_file_is_printed() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("gone")).unwrap();
    let child = start(&sandbox, "-o gone/f.json");
    std::fs::remove_dir(sandbox.path("gone")).unwrap();
    let output = interrupt(child);
    assert_eq!(output.status.code(), Some(1));
    oracle::check(&sandbox, 12, str::from_utf8(&output.stdout).unwrap());
}

#[test]
fn closed_pipes_change_no_exit_status() {
    let sandbox = Sandbox::new();
    let closed = || io::pipe().unwrap().1;
    for (line, status) in [
        ("run v1.biopm --iterations 5", 0),
        ("run --help", 0),
        ("compile --check v1.biopm", 0),
        ("run absent.biopm", 1),
        ("run --nonsense", 2),
    ] {
        let found = sandbox
            .command(line)
            .stdout(closed())
            .stderr(closed())
            .status();
        assert_eq!(found.unwrap().code(), Some(status), "{line}");
    }
}
