//! The parts of the default search, named so that a benchmark can leave one out.

/// One part of the default search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Walking on past a local optimum.
    Tabu,
    /// Perturbing the plan that a walk starts from.
    Shaking,
    /// The random bias of each site and slot.
    Noise,
    /// The pull toward a line through the front.
    Steering,
    /// Pareto local search.
    ParetoSearch,
    /// Starting afresh around a remote site.
    RemoteStarts,
    /// Walking among merged customers.
    Sketch,
}

/// All parts, or all but one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parts {
    pub without: Option<Part>,
}

impl Parts {
    #[inline]
    pub fn has(self, part: Part) -> bool {
        self.without != Some(part)
    }
}
