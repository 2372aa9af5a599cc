//! Keeps the flag reference in `docs/cli.md` equal to the arguments.

use std::fs;

use clap::{Arg, Command, CommandFactory};

use super::input::InputArguments;
use super::{compile, front, run};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/cli.md");
/// The prose of the page ends with this line.
const MARK: &str = "<!-- The rest is generated from the arguments: BIOPM_BLESS=1 cargo test --lib reference_tests -->\n";

fn row(argument: &Arg) -> String {
    let short = argument.get_short().map(|short| format!("-{short}"));
    let long = argument.get_long().map(|long| format!("--{long}"));
    let mut flag = short.into_iter().chain(long).collect::<Vec<_>>().join(", ");
    let mut meaning = argument.get_help().expect("it has help").to_string();
    if argument.get_action().takes_values() {
        flag += &format!(" {}", argument.get_value_names().expect("it has a name")[0]);
        let choices = argument.get_possible_values();
        let choices: Vec<&str> = choices.iter().map(|choice| choice.get_name()).collect();
        if !choices.is_empty() {
            meaning += &format!(" [values: {}]", choices.join(", "));
        }
        if let [default] = argument.get_default_values() {
            meaning += &format!(" [default: {}]", default.display());
        }
    }
    if argument.is_required_set() {
        meaning += " [required]";
    }
    format!("| `{}` | {} |\n", flag.trim(), meaning.replace('|', "\\|"))
}

/// A table for each heading of the help.
fn tables<'a>(arguments: impl Iterator<Item = &'a Arg>) -> String {
    let mut groups: Vec<(&str, String)> = Vec::new();
    for argument in arguments.filter(|argument| argument.get_id() != "help") {
        let heading = argument.get_help_heading().unwrap_or("Options");
        match groups.iter_mut().find(|group| group.0 == heading) {
            Some(group) => group.1 += &row(argument),
            None => groups.push((heading, row(argument))),
        }
    }
    let table = |(heading, rows)| format!("\n| {heading} | |\n| --- | --- |\n{rows}");
    groups.into_iter().map(table).collect()
}

fn section(command: &Command, title: &str) -> String {
    let about = command.get_about().expect("it has help");
    let is_input = |argument: &&Arg| argument.get_help_heading() == Some("Input");
    let mut text = format!("\n{title}\n\n{about}.");
    if command.get_arguments().any(|argument| is_input(&argument)) {
        text += " It also takes the [input flags](#input-flags).";
    }
    text += "\n";
    text += &tables(
        command
            .get_arguments()
            .filter(|argument| !is_input(argument)),
    );
    for inner in command
        .get_subcommands()
        .filter(|inner| inner.get_name() != "help")
    {
        text += &section(
            inner,
            &format!("### {} {}", command.get_name(), inner.get_name()),
        );
    }
    text
}

fn reference() -> String {
    let mut input = <InputArguments as clap::Args>::augment_args(Command::new("input"));
    input.build();
    let mut text = format!("\n## Input flags\n{}", tables(input.get_arguments()));
    for mut command in [
        run::Arguments::command(),
        compile::Arguments::command(),
        front::Arguments::command(),
    ] {
        command.build();
        text += &section(&command, &format!("## {}", command.get_name()));
    }
    text
}

#[test]
fn the_page_lists_the_flags_as_they_are() {
    let page = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (prose, listed) = page.split_once(MARK).expect("the page has the mark");
    if std::env::var_os("BIOPM_BLESS").is_some_and(|value| value == "1") {
        return fs::write(PAGE, [prose, MARK, &reference()].concat()).unwrap();
    }
    assert!(
        listed == reference(),
        "docs/cli.md is out of date; run this test with BIOPM_BLESS=1"
    );
}
