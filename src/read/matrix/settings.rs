//! What is known about a file of distances before it is read.

use super::ids::KnownIds;

/// Which distance stands for two sites whose two directions differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetrize {
    /// The shorter.
    Min,
    /// Their mean.
    Mean,
    /// The longer.
    Max,
}

impl Symmetrize {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Min, Self::Mean, Self::Max];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Mean => "mean",
            Self::Max => "max",
        }
    }
}

/// The names of a long table's columns. Those left out are recognised by their usual names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatrixColumns {
    /// The customers' ids; in a table of distances between sites, the origins.
    pub customer: Option<String>,
    /// The sites' ids; in a table of distances between sites, the destinations.
    pub site: Option<String>,
    /// The distances.
    pub distance: Option<String>,
}

/// What the user said about the files.
#[derive(Default)]
pub struct MatrixSettings {
    pub columns: MatrixColumns,
    /// Which direction to take. By default the shorter, with a warning.
    pub symmetrize: Option<Symmetrize>,
    /// The distance of the pairs that have none.
    pub missing: Option<f32>,
}

/// How a file is to be read.
pub struct FileContext<'a> {
    pub settings: &'a MatrixSettings,
    /// The ids that the other files give. If they are all empty, only their number is known.
    pub expected: KnownIds<'a>,
    /// Whether the file holds the distances between sites.
    pub between_sites: bool,
    /// Whether the columns that the user named must be in this file.
    pub needs_columns: bool,
}
