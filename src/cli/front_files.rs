//! The files that `-o` names.

use std::io;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::console;
use crate::{Error, Format, FrontWriter, Instance, Result};

/// Parses a path whose extension names a format.
pub fn parser() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path: PathBuf| match Format::of(&path) {
        Some(_) => Ok(path),
        None => Err(format!("the name must end in {}", Format::EXTENSIONS)),
    })
}

pub fn paths(files: &[PathBuf]) -> Vec<&Path> {
    files.iter().map(PathBuf::as_path).collect()
}

/// Refuses a file whose format needs what `instance` lacks.
pub fn check_formats(files: &[PathBuf], instance: Option<&Instance>) -> Result<()> {
    (files.iter()).try_for_each(|file| Format::checked(file, instance).map(drop))
}

/// Tries every file, even after one has failed. A front that reached no file is printed.
pub fn write(files: &[PathBuf], writer: FrontWriter) -> Result<()> {
    let mut results: Vec<Result<()>> = files.iter().map(|file| writer.save(file)).collect();
    if !results.iter().any(Result::is_ok) {
        results.push(print(writer));
    }
    let mut errors: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    let last = errors.pop();
    for error in errors {
        console::error(console::worded(&error.message()));
    }
    last.map_or(Ok(()), Err)
}

fn print(writer: FrontWriter) -> Result<()> {
    console::print(|sink| {
        writer
            .write(Format::Csv, sink)
            .map_err(|error| match error {
                Error::Io { cause, .. } => cause,
                other => io::Error::other(console::worded(&other.message())),
            })
    })
}
