//! The arguments that name an instance, which all commands share.

use std::path::{Path, PathBuf};

use clap::Args;

use super::Failure;
use super::console::{self, Console};
use crate::Instance;
use crate::input::{compiled, matrix};
use crate::instance::Draft;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArguments {
    /// A compiled .biopm file
    #[arg(value_name = "FILE", conflicts_with_all = ["customer_matrix", "site_matrix"])]
    file: Option<PathBuf>,

    /// Distances as CSV: a row per customer, a column per site, ids in the first row and column
    #[arg(long, value_name = "CSV")]
    customer_matrix: Option<PathBuf>,

    /// Distances between sites, laid out alike and matched by id; f2 needs them
    #[arg(long, value_name = "CSV", requires = "customer_matrix")]
    site_matrix: Option<PathBuf>,
}

/// An input that has been read.
pub enum Source {
    Compiled(Box<Instance>),
    Text(Box<Draft<'static>>),
}

impl InputArguments {
    /// Every file that is to be read.
    pub fn paths(&self) -> Vec<&Path> {
        let paths = [&self.file, &self.customer_matrix, &self.site_matrix];
        paths.into_iter().filter_map(Option::as_deref).collect()
    }

    /// Reads the input and says what was understood.
    pub fn read(&self, console: &Console) -> Result<Source, Failure> {
        if let Some(path) = &self.file {
            return Ok(Source::Compiled(Box::new(compiled::open(path)?)));
        }
        let Some(customers) = &self.customer_matrix else {
            let message = "no input; name a .biopm file, or give --customer-matrix";
            return Err(Failure::Usage(message.into()));
        };
        let reading = matrix::read(
            customers,
            self.site_matrix.as_deref(),
            &Default::default(),
            Default::default(),
        )?;
        reading.notes.iter().for_each(|note| console.note(note));
        reading.warnings.iter().for_each(console::warning);
        Ok(Source::Text(Box::new(reading.draft)))
    }

    /// The instance, compiled on the fly if the input is text.
    pub fn instance(&self, console: &Console) -> Result<Instance, Failure> {
        match self.read(console)? {
            Source::Compiled(instance) => Ok(*instance),
            Source::Text(draft) => Ok(draft.build()?),
        }
    }
}
