//! What all the workers of an iterated tabu search read.

use super::parameters::TabuParameters;
use crate::problem::Model;
use crate::runtime::SearchContext;

#[derive(Clone, Copy)]
pub struct TabuContext<'a> {
    pub search: SearchContext<'a>,
    /// The model with all that delta tables need, unless it is too large for them.
    pub exact: Option<&'a Model<'a>>,
    /// The model with its customers aggregated, unless they are too few.
    pub aggregated: Option<&'a Model<'a>>,
    pub parameters: &'a TabuParameters,
}
