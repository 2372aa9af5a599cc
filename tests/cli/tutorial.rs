//! Runs the commands of `docs/tutorial.md`, and checks what it says they print.

use crate::sandbox::{Sandbox, project_file};

#[test]
fn the_tutorial_runs_as_written() {
    let (sandbox, page) = (
        Sandbox::with_folder("data/study"),
        std::fs::read_to_string(project_file("docs/tutorial.md")).unwrap(),
    );
    let (mut said, mut count) = (String::new(), 0);
    for block in page.replace("\\\n", " ").split("```").skip(1).step_by(2) {
        let (language, lines) = block.split_once('\n').unwrap();
        for line in lines.lines() {
            if let Some(command) = line.strip_prefix("biopm-") {
                let (out, error) = sandbox.exits(0, command);
                (said, count) = (error + &out, count + 1);
                assert!(!said.contains("warning"), "{said}");
            } else if language == "text" {
                assert!(said.contains(line), "no {line:?} in {said}");
            }
        }
    }
    assert!(
        count >= 4 && sandbox.path("study.html").exists() && sandbox.path("plans-p6.gpkg").exists()
    );
}
