//! The files that `-o` names.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::console;
use super::failure::Failure;
use crate::report::Format;
use crate::results::{self, SavedFront, destinations};
use crate::{Error, Instance, Result};

#[derive(Clone)]
pub struct FrontFile {
    pub path: PathBuf,
    pub format: Format,
}

impl FrontFile {
    pub fn parser() -> impl TypedValueParser<Value = Self> {
        PathBufValueParser::new().try_map(|path: PathBuf| match Format::of(&path) {
            Some(format) => Ok(Self { path, format }),
            None => Err(format!("the name must end in {}", Format::EXTENSIONS)),
        })
    }
}

pub fn paths(files: &[FrontFile]) -> Vec<&Path> {
    files.iter().map(|file| file.path.as_path()).collect()
}

/// Refuses a file that cannot be written, or whose format needs what `instance` lacks.
pub fn check(
    files: &[FrontFile],
    inputs: &[&Path],
    instance: Option<&Instance>,
) -> Result<(), Failure> {
    destinations::check(&paths(files), inputs)?;
    for file in files {
        if let Some(message) = file.format.obstacle(instance) {
            return Err(Error::file(&file.path, message).into());
        }
    }
    Ok(())
}

/// Tries every file whatever becomes of the others. A front that reached no file is printed.
pub fn write(
    files: &[FrontFile],
    fronts: &[SavedFront],
    instance: Option<&Instance>,
) -> Result<()> {
    let save = |file: &FrontFile| {
        results::save(&file.path, |sink| file.format.write(fronts, instance, sink))
    };
    let mut results: Vec<Result<()>> = files.iter().map(save).collect();
    if !results.iter().any(Result::is_ok) {
        results.push(console::print(|sink| {
            Format::Csv.write(fronts, instance, sink)
        }));
    }
    let mut errors: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    let last = errors.pop();
    errors.iter().for_each(console::error);
    last.map_or(Ok(()), Err)
}
