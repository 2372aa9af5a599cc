//! One thread's means of running an iteration, at either resolution.

use std::sync::Arc;

use super::adaptive_selection::{AdaptiveSelection, Reward};
use super::context::TabuContext;
use super::iterated_search::IteratedSearch;
use crate::pareto::Snapshot;

pub struct Worker<'a> {
    context: TabuContext<'a>,
    /// On the real customers and on the aggregated ones. Each is built when first needed.
    searches: [Option<IteratedSearch<'a>>; 2],
}

impl<'a> Worker<'a> {
    pub fn new(context: TabuContext<'a>) -> Self {
        let searches = [None, None];
        Self { context, searches }
    }

    /// Runs an iteration from `snapshot`. Without `selection`, it builds a first front instead.
    pub fn run(
        &mut self,
        task: u64,
        snapshot: Arc<Snapshot>,
        selection: Option<&AdaptiveSelection>,
    ) -> Option<Reward> {
        let (context, shared) = (self.context, self.context.search);
        let mut random = shared.stream(task);
        let choice = (selection.filter(|_| snapshot.len() > 0))
            .map(|selection| selection.choose(shared.model.objectives.len(), &mut random));
        let aggregates =
            choice.is_none_or(|choice| choice.is_aggregated) || context.exact.is_none();
        let aggregated = context.aggregated.filter(|_| aggregates);
        let search = self.searches[usize::from(aggregated.is_some())]
            .get_or_insert_with(|| IteratedSearch::new(context, aggregated));
        search.begin(snapshot, random);
        match choice {
            Some(choice) => search.improve(choice.extreme),
            None => search.build_first_front((task + shared.island.index) as usize),
        }
        let (gain, work) = search.finish();
        shared.control.count_iteration();
        choice.map(|choice| Reward { choice, gain, work })
    }
}
